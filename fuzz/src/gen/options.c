#include "gen/options.h"

#include <getopt.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void give_up(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    fputs("ncs-gen: ", stderr);
    vfprintf(stderr, format, arguments);
    fputc('\n', stderr);
    va_end(arguments);
    exit(2);
}

Options options_parse(int argc, char **argv) {
    static const struct option flags[] = {
        {"mode", 1, NULL, 'm'},      {"seed", 1, NULL, 's'},    {"count", 1, NULL, 'c'},
        {"grammar", 1, NULL, 'g'},   {"jsonl", 0, NULL, 'j'},   {"size", 1, NULL, 'z'},
        {"max-depth", 1, NULL, 'd'}, {"profile", 1, NULL, 'p'}, {0}};
    Options options = {.mode = MODE_GRAMMAR, .seed = 1, .count = 1, .grammar = "ncscript"};
    options.limits = (DeriveLimits){DERIVE_DEFAULT_SIZE, DERIVE_DEFAULT_DEPTH};
    for (int flag; (flag = getopt_long(argc, argv, "", flags, NULL)) != -1;) {
        if (flag == '?' || (flag == 'm' && strcmp(optarg, "grammar") != 0))
            give_up("only --mode grammar exists");
        if (flag == 's')
            options.seed = strtoull(optarg, NULL, 10);
        if (flag == 'c')
            options.count = strtoull(optarg, NULL, 10);
        if (flag == 'z')
            options.limits.size = strtoul(optarg, NULL, 10);
        if (flag == 'd')
            options.limits.max_depth = atoi(optarg);
        if (flag == 'g')
            options.grammar = optarg;
        options.jsonl |= flag == 'j';
    }
    return options;
}
