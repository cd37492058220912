#include "core/report/ignored.h"

static void warn_of_settings(const plan_request *request, const sweep_settings *sweep,
                             plan_notes *notes) {
    bool paper = request->method == METHOD_OARP;
    const char *paper_only = "method \"oarp\" drives the grid's ranks and nothing else. Use "
                             "\"refined\".";
    bool has_loops = !paper && (sweep->edge_passes > 0 || sweep->pattern == PATTERN_STRIPES);
    const char *no_loops = "the plan has no edge passes. Set edge_passes.";
    const struct {
        bool ignored;
        const char *field, *reason;
    } options[] = {
        {paper && sweep->coverage > 0, "coverage", paper_only},
        {paper && sweep->edge_passes > 0, "edge_passes", paper_only},
        {paper && sweep->pattern == PATTERN_STRIPES, "pattern", paper_only},
        {sweep->has_guide_line && sweep->pattern != PATTERN_STRIPES, "guide_line",
         "only stripes follow one. Set pattern to \"stripes\"."},
        {!has_loops && (request->edge_order == EDGES_FIRST || request->edge_order == EDGES_LAST),
         "edge_order", no_loops},
        {!has_loops && request->edge_direction != EDGES_EITHER_WAY, "edge_direction", no_loops}};
    for (size_t i = 0; i < sizeof options / sizeof *options; i++)
        if (options[i].ignored)
            add_warning(notes, "option_ignored", FIELD(options[i].field), "%s was ignored: %s",
                        options[i].field, options[i].reason);
}

void warn_of_ignored(const plan_request *request, plan_notes *notes) {
    if (request->zone_count == 0) warn_of_settings(request, &request->sweep, notes);
    for (size_t i = 0; i < request->zone_count; i++)
        warn_of_settings(request, &request->zones[i].sweep, notes);
}
