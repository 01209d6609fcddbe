#include "impl/pool.h"

void queue_remove(Job *job) {
    JobQueue *queue = job->queue;
    if (!queue)
        return;
    *(job->previous ? &job->previous->next : &queue->first) = job->next;
    *(job->next ? &job->next->previous : &queue->last) = job->previous;
    queue->count--;
    job->queue = NULL;
}

static void link_between(JobQueue *queue, Job *previous, Job *job, Job *next) {
    job->queue = queue;
    job->previous = previous;
    job->next = next;
    *(previous ? &previous->next : &queue->first) = job;
    *(next ? &next->previous : &queue->last) = job;
    queue->count++;
}

void queue_push(JobQueue *queue, Job *job) {
    queue_remove(job);
    link_between(queue, queue->last, job, NULL);
}

void queue_push_front(JobQueue *queue, Job *job) {
    queue_remove(job);
    link_between(queue, NULL, job, queue->first);
}

static size_t list_weight(const TextList *list) {
    size_t weight = 0;
    for (size_t i = 0; i < list->count; i++)
        weight += list->items[i].length + 2 * sizeof(Text);
    return weight;
}

void job_finish(Job *job, Outcome *outcome) {
    job->outcome = *outcome;
    job->weight = list_weight(&outcome->output) + list_weight(&outcome->effects) +
                  outcome->value.length + outcome->message.length;
    *outcome = (Outcome){0};
    text_free(&job->payload);
    request_free(&job->request);
    job->impl->finished_weight += job->weight;
    queue_push(&job->impl->finished, job);
}
