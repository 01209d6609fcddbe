// ncs.h: what a load or a run leaves for the host to read.
#include "runtime/vm.h"

NcsText ncs_source(const NcsVm *vm) {
    return vm->unit.source.bytes ? vm->unit.source : text_of("");
}

size_t ncs_capability_count(const NcsVm *vm) {
    return vm->unit.capability_count;
}

const NcsCapability *ncs_capability(const NcsVm *vm, size_t index) {
    return index < vm->unit.capability_count ? vm->unit.capabilities[index] : NULL;
}

const NcsDiagnostic *ncs_error(const NcsVm *vm) {
    return has_failed(vm) ? &vm->error : first_error(&vm->unit);
}

size_t ncs_diagnostic_count(const NcsVm *vm) {
    return vm->unit.diagnostic_count + (vm->unit.fatal.kind || has_failed(vm));
}

const NcsDiagnostic *ncs_diagnostic(const NcsVm *vm, size_t index) {
    if (index >= ncs_diagnostic_count(vm))
        return NULL;
    if (index < vm->unit.diagnostic_count)
        return vm->unit.diagnostics[index];
    return has_failed(vm) ? &vm->error : &vm->unit.fatal;
}

const NcsValue *ncs_result(const NcsVm *vm) {
    return &vm->result;
}

NcsText ncs_result_text(const NcsVm *vm) {
    return buffer_text(&vm->result_text);
}

size_t ncs_output_count(const NcsVm *vm) {
    return vm->line_ends.length / sizeof(size_t);
}

NcsText ncs_output(const NcsVm *vm, size_t index) {
    if (index >= ncs_output_count(vm))
        return text_of("");
    const size_t *ends = (const size_t *)vm->line_ends.bytes;
    return text_slice(buffer_text(&vm->output), index ? ends[index - 1] : 0, ends[index]);
}

uint64_t ncs_stage_micros(const NcsVm *vm, NcsStage stage) {
    return (size_t)stage < COUNT_OF(vm->stage_micros) ? vm->stage_micros[stage] : 0;
}
