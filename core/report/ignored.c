#include "core/report/ignored.h"

void warn_of_ignored(const plan_request *request, plan_notes *notes) {
    bool paper = request->method == METHOD_OARP;
    const char *paper_only = "method \"oarp\" drives the grid's ranks and nothing else. Use "
                             "\"refined\".";
    bool has_loops =
        !paper && (request->sweep.edge_passes > 0 || request->sweep.pattern == PATTERN_STRIPES ||
                   request->zone_count > 0);
    const char *no_loops = "the plan has no edge passes. Set edge_passes.";
    const struct {
        bool ignored;
        const char *field, *reason;
    } options[] = {
        {paper && request->sweep.coverage > 0, "coverage", paper_only},
        {paper && request->sweep.edge_passes > 0, "edge_passes", paper_only},
        {paper && request->sweep.pattern == PATTERN_STRIPES, "pattern", paper_only},
        {request->sweep.has_guide_line && request->sweep.pattern != PATTERN_STRIPES &&
             request->zone_count == 0,
         "guide_line", "only stripes follow one. Set pattern to \"stripes\"."},
        {!has_loops && (request->edge_order == EDGES_FIRST || request->edge_order == EDGES_LAST),
         "edge_order", no_loops},
        {!has_loops && request->edge_direction != EDGES_EITHER_WAY, "edge_direction", no_loops}};
    for (size_t i = 0; i < sizeof options / sizeof *options; i++)
        if (options[i].ignored)
            add_warning(notes, "option_ignored", FIELD(options[i].field), "%s was ignored: %s",
                        options[i].field, options[i].reason);
}
