// Versions of a request in which no grant covers any effect that the host provides.
#ifndef STRESS_GRANTS_H
#define STRESS_GRANTS_H

#include "model/request.h"

typedef struct {
    Request request;
    bool moves_scope; // it is a scope that keeps the effects out, and not a name
} Denial;

typedef struct {
    Denial *items; // the caller frees them and their requests
    size_t count;
} Denials;

// For each capability that the host needs: with its grants dropped, misnamed, or scoped
// `elsewhere`, which may be NULL. The host keeps only the effects that need that capability.
Denials denials_of(const Request *request, const char *elsewhere);

#endif
