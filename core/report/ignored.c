#include "core/report/ignored.h"

void warn_of_ignored(const plan_request *request, plan_notes *notes) {
    bool paper = request->method == METHOD_OARP;
    const char *paper_only = "method \"oarp\" drives the grid's ranks and nothing else. Use "
                             "\"refined\".";
    const struct {
        bool ignored;
        const char *field, *reason;
    } options[] = {{paper && request->coverage > 0, "coverage", paper_only},
                   {paper && request->edge_passes > 0, "edge_passes", paper_only}};
    for (size_t i = 0; i < sizeof options / sizeof *options; i++)
        if (options[i].ignored)
            add_warning(notes, "option_ignored", "%s was ignored: %s", options[i].field,
                        options[i].reason);
}
