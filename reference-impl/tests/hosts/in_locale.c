// A host that has set a locale. Prints a half as C does there, then the value of its argument.
#include <locale.h>
#include <stdio.h>
#include <string.h>

#include "ncs.h"

int main(int argc, char **argv) {
    if (argc != 2 || !setlocale(LC_ALL, ""))
        return 2;
    NcsVm *vm = ncs_new(NCS_V1, NULL, NULL);
    ncs_eval(vm, argv[1], strlen(argv[1]));
    printf("%.1f %.*s\n", 0.5, (int)ncs_result_text(vm).length, ncs_result_text(vm).bytes);
    ncs_free(vm);
    return 0;
}
