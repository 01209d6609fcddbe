// Unbounded channels between tasks (NCIP-030 S5). Both ends are the same handle, whose item is a
// list of the values sent.
#include "runtime/scheduler.h"
#include "stdlib/library.h"

typedef struct {
    Link handle;
    Link receivers;
    size_t received; // items at the front of the list that are gone
} Channel;

static Value builtin_channel(Vm *vm, const Value *arguments) {
    (void)arguments;
    Value sender = new_handle(vm, NCS_SENDER, sizeof(Channel));
    if (is_unwinding(sender))
        return FAILED;
    Channel *channel = handle_state(sender);
    link_init(&channel->receivers);
    sender.object->items[0] = new_object(vm, NCS_LIST, NULL, 0);
    Value ends[] = {retain(sender), {NCS_RECEIVER, .object = sender.object}};
    return object_of(vm, NCS_TUPLE, NULL, ends, COUNT_OF(ends));
}

static Value method_send(Vm *vm, Target sender, const Value *arguments) {
    Channel *channel = handle_state(*sender.value);
    if (!list_push(vm, sender.value->object->items, retain(arguments[0])))
        return FAILED;
    wake_first(vm, &channel->receivers);
    return UNIT;
}

// Once half of the list is gone the rest moves to a new one, so a drained channel holds nothing.
static Value take_first(Vm *vm, Channel *channel, Value *queue) {
    Value *items = queue->object->items;
    Value value = items[channel->received];
    items[channel->received++] = UNIT;
    size_t left = queue->header->count - channel->received;
    if (channel->received >= left) {
        store(vm, queue, list_of(vm, items + channel->received, left, 1));
        channel->received = 0;
    }
    return unless_failed(vm, value);
}

static Value method_recv(Vm *vm, Target receiver, const Value *arguments) {
    (void)arguments;
    Channel *channel = handle_state(*receiver.value);
    Value *queue = receiver.value->object->items;
    while (queue->header->count == channel->received) {
        Value outcome = wait_among(vm, &channel->receivers);
        if (is_unwinding(outcome)) {
            wake_first(vm, &channel->receivers); // this task may have been woken for a value
            return outcome;
        }
    }
    return take_first(vm, channel, queue);
}

const Native channel_functions[] = {
    {"channel", "", builtin_channel},
    {0},
};

const Method channel_methods[] = {
    {"send", "T.", method_send, false},
    {"recv", "R", method_recv, false},
    {0},
};
