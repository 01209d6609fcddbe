// `ncs fmt`: the stages of format.h, in order.
#include "render/format.h"

#include "syntax/syntax.h"

static void format_pass(Unit *unit, void *out) {
    Pieces pieces = read_pieces(unit);
    mark_pieces(unit, pieces);
    print_steps(unit, lay_out(unit, tidy_pieces(unit, pieces)), out);
}

bool render_formatted(Unit *unit, Buffer *out) {
    return run_pass(unit, format_pass, out);
}
