// A host that gives a script one effect, one grant and a budget.
//
//     cc embed.c $(pkg-config --cflags --libs ncs)
#include <stdio.h>
#include <string.h>

#include <ncs.h>

static const char script[] = "#![capabilities(config.read(\"shop\"))]\n"
                             "print(config::read(\"shop/currency\"));\n"
                             "print(config::read(\"payroll/total\"));\n"
                             "[6 * 7, 8]\n";

static const char *require(void *user, const char *module, const char *function) {
    (void)user;
    return strcmp(module, "config") == 0 && strcmp(function, "read") == 0 ? "config.read" : NULL;
}

// Called only for what the gate lets through.
static NcsReply perform(void *user, const NcsEffect *effect) {
    (void)effect;
    const char *currency = user;
    return (NcsReply){NCS_REPLY_STRING, .text = {currency, strlen(currency)}};
}

static void print_line(void *user, NcsText line) {
    (void)user;
    printf("script: %.*s\n", (int)line.length, line.bytes);
}

int main(void) {
    NcsVm *vm = ncs_new(NCS_V1, NULL, NULL);
    if (!vm || !ncs_grant(vm, "config.read", "shop", strlen("shop"))) {
        ncs_free(vm);
        return 2;
    }
    ncs_set_limit(vm, NCS_STEPS, 100000);
    ncs_set_limit(vm, NCS_MEMORY, 1 << 20);
    ncs_set_effects(vm, require, perform, "EUR");
    ncs_set_printer(vm, print_line, NULL);

    bool succeeded = ncs_eval(vm, script, strlen(script));
    if (succeeded) {
        const NcsValue *first = ncs_value_item(ncs_result(vm), 0);
        printf("first: %lld\n", (long long)ncs_value_int(first));
    } else {
        const NcsDiagnostic *error = ncs_error(vm);
        fprintf(stderr, "%u:%u: %s: %s\n", error->line, error->column, error->kind, error->message);
    }
    ncs_free(vm);
    return succeeded ? 0 : 1;
}
