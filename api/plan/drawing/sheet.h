/* An SVG page with a heading, the floor, a legend and a scale bar.
 *
 * Styles are attributes and coordinates are pixels. So it draws alike in any viewer, under any
 * Content-Security-Policy, and far from the origin, where single precision would fail. */
#ifndef OARP_API_PLAN_DRAWING_SHEET_H
#define OARP_API_PLAN_DRAWING_SHEET_H

#include "api/plan/drawing/outline.h"

enum { MAX_LEGEND_ENTRIES = 96, LEGEND_LABEL_SIZE = 40 };

typedef enum { SWATCH_AREA, SWATCH_LINE, SWATCH_DOT, SWATCH_DOCK } swatch_kind;

/* One kind of thing that is drawn. `style` holds SVG attributes. */
typedef struct {
    swatch_kind swatch;
    char label[LEGEND_LABEL_SIZE];
    char style[200];
} sheet_layer;

typedef struct {
    buffer body;
    oarp_point corner; /* the floor's top left, in metres */
    double left;       /* where that lies on the page */
    double scale;      /* pixels a metre */
    double bottom;     /* of the floor on the page */
    sheet_layer legend[MAX_LEGEND_ENTRIES];
    size_t legend_count;
    bool after_arc; /* the path under way needs a command before its next point */
} sheet;

/* Draws the free floor, and the map's drive-only part. */
void sheet_open(sheet *page, const map *source, const floor_outline *outline);

/* A path: begin it, add points, end it. A point with `connect` false starts a new stroke. */
void sheet_begin_path(sheet *page, const sheet_layer *layer);
void sheet_point(sheet *page, oarp_point point, bool connect);
void sheet_arc(sheet *page, oarp_point to, double radius,
               bool anticlockwise); /* under half a turn */
void sheet_close_ring(sheet *page);
void sheet_end_path(sheet *page);

/* Draws nothing, and lists nothing, for an empty shape. */
void sheet_shape(sheet *page, const oarp_shape *shape, const sheet_layer *layer);

/* Until the clip ends, what is drawn shows only on the floor, or on the panel behind it. */
void sheet_begin_clip(sheet *page);
void sheet_begin_panel(sheet *page);
/* Or only on the part of the panel that is no floor, and on `keep_out`. */
void sheet_begin_off_floor(sheet *page, const oarp_shape *keep_out);
void sheet_end_clip(sheet *page);

void sheet_walls(sheet *page);

/* `colour` is NULL for a dock that is no one robot's. */
void sheet_dock(sheet *page, oarp_point point, const char *colour);

/* A start or an end. */
void sheet_dot(sheet *page, oarp_point point, const sheet_layer *layer);

/* Text that can be read over whatever lies under it. */
void sheet_label(sheet *page, oarp_point middle, const char *text);

/* Adds to the legend, unless the label is empty or is there. */
void sheet_list(sheet *page, const sheet_layer *layer);

/* Writes the whole page and releases it. With no subtitle, it has no heading. */
void sheet_close(sheet *page, const char *title, const char *subtitle, buffer *out);

#endif
