#include "api/plan/drawing/sheet.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "api/plan/print.h"
#include "api/text.h"

/* In pixels. */
enum {
    PAGE_WIDTH = 1200,
    MARGIN = 32,
    TITLE_ROW = 42,
    FLOOR_TOP = 104,
    MOST_FLOOR_HEIGHT = 1000,
    PANEL_PADDING = 16,
    LEGEND_ROW = 26,
    SWATCH_ROOM = 30,
    ENTRY_GAP = 18,
    LONGEST_SCALE_BAR = 160,
    PIXEL_PLACES = 2,
    TITLE_SIZE = 72 /* bytes */
};

static const double LETTER_WIDTH = 6.8; /* on average, in the legend */

#define INK "#1c2733"

static const sheet_layer DRIVE_ONLY = {SWATCH_AREA, "drive only", "fill=\"url(#dots)\""};

static const char DEFINITIONS[] =
    "<pattern id=\"dots\" width=\"7\" height=\"7\" patternUnits=\"userSpaceOnUse\">"
    "<circle cx=\"3.5\" cy=\"3.5\" r=\"1\" fill=\"#97a3b1\"/></pattern>\n"
    "<pattern id=\"grey-hatch\" width=\"6\" height=\"6\" patternUnits=\"userSpaceOnUse\" "
    "patternTransform=\"rotate(45)\"><path d=\"M0 0h6v6H0z\" fill=\"#f1f3f6\"/>"
    "<path d=\"M3 0v6\" stroke=\"#97a3b1\" stroke-width=\"1.2\"/></pattern>\n"
    "<pattern id=\"red-hatch\" width=\"7\" height=\"7\" patternUnits=\"userSpaceOnUse\" "
    "patternTransform=\"rotate(-45)\"><path d=\"M0 0h7v7H0z\" fill=\"#fbe9e7\"/>"
    "<path d=\"M3.5 0v7\" stroke=\"#d9534a\" stroke-width=\"1.5\"/></pattern>\n";

static oarp_point on_page(const sheet *page, oarp_point point) {
    return (oarp_point){page->left + (point.x - page->corner.x) * page->scale,
                        FLOOR_TOP + (page->corner.y - point.y) * page->scale};
}

static void print_position(sheet *page, const char *before, oarp_point point) {
    oarp_point at = on_page(page, point);
    print_number(&page->body, before, at.x, PIXEL_PLACES);
    print_number(&page->body, ",", at.y, PIXEL_PLACES);
}

void sheet_point(sheet *page, oarp_point point, bool connect) {
    print_position(page, !connect ? "M" : page->after_arc ? "L" : " ", point);
    page->after_arc = false;
}

void sheet_arc(sheet *page, oarp_point to, double radius, bool anticlockwise) {
    print_number(&page->body, "A", radius * page->scale, PIXEL_PLACES);
    print_number(&page->body, ",", radius * page->scale, PIXEL_PLACES);
    buffer_text(&page->body, anticlockwise ? " 0 0 0" : " 0 0 1");
    print_position(page, " ", to);
    page->after_arc = true;
}

void sheet_close_ring(sheet *page) { buffer_text(&page->body, "z\n"); }

static void trace_shape(sheet *page, const oarp_shape *shape) {
    for (size_t i = 0; i < shape->ring_count; i++) {
        for (size_t j = 0; j < shape->rings[i].point_count; j++)
            sheet_point(page, shape->rings[i].points[j], j > 0);
        sheet_close_ring(page);
    }
}

void sheet_list(sheet *page, const sheet_layer *layer) {
    for (size_t i = 0; i < page->legend_count; i++)
        if (strcmp(page->legend[i].label, layer->label) == 0) return;
    if (layer->label[0] && page->legend_count < MAX_LEGEND_ENTRIES)
        page->legend[page->legend_count++] = *layer;
}

void sheet_begin_path(sheet *page, const sheet_layer *layer) {
    sheet_list(page, layer);
    buffer_format(&page->body, "<path %s d=\"", layer->style);
}

void sheet_end_path(sheet *page) { buffer_text(&page->body, "\"/>\n"); }

void sheet_shape(sheet *page, const oarp_shape *shape, const sheet_layer *layer) {
    if (shape->ring_count == 0) return;
    sheet_begin_path(page, layer);
    trace_shape(page, shape);
    sheet_end_path(page);
}

void sheet_open(sheet *page, const map *source, const floor_outline *outline) {
    double width = outline->most.x - outline->least.x, height = outline->most.y - outline->least.y;
    double scale =
        fmin((PAGE_WIDTH - 2.0 * (MARGIN + PANEL_PADDING)) / width, MOST_FLOOR_HEIGHT / height);
    *page = (sheet){.corner = {outline->least.x, outline->most.y},
                    .left = (PAGE_WIDTH - width * scale) / 2,
                    .scale = scale,
                    .bottom = ceil(FLOOR_TOP + height * scale)};
    buffer *body = &page->body;
    buffer_format(body, "<defs>\n%s<path id=\"floor\" clip-rule=\"evenodd\" d=\"", DEFINITIONS);
    trace_shape(page, &outline->shape);
    buffer_text(body, "\"/>\n<clipPath id=\"on-floor\"><use xlink:href=\"#floor\"/></clipPath>\n"
                      "</defs>\n");
    buffer_format(
        body, "<rect x=\"%d\" y=\"%d\" width=\"%d\" height=\"%.0f\" rx=\"10\" fill=\"#d5d7db\"/>\n",
        MARGIN, FLOOR_TOP - PANEL_PADDING, PAGE_WIDTH - 2 * MARGIN,
        page->bottom - FLOOR_TOP + 2 * PANEL_PADDING);
    buffer_text(body, "<use xlink:href=\"#floor\" fill=\"#fff\"/>\n");
    sheet_shape(page, &source->drive_only, &DRIVE_ONLY);
}

void sheet_begin_clip(sheet *page) {
    buffer_text(&page->body, "<g clip-path=\"url(#on-floor)\">\n");
}

void sheet_begin_panel(sheet *page) {
    buffer_format(&page->body,
                  "<clipPath id=\"on-panel\"><path d=\"M%d %dH%dV%.0fH%dz\"/></clipPath>\n"
                  "<g clip-path=\"url(#on-panel)\">\n",
                  MARGIN, FLOOR_TOP - PANEL_PADDING, PAGE_WIDTH - MARGIN,
                  page->bottom + PANEL_PADDING, MARGIN);
}

void sheet_begin_off_floor(sheet *page, const oarp_shape *keep_out) {
    static const sheet_layer SHOWN = {SWATCH_AREA, "", "fill=\"#fff\""};
    buffer_format(
        &page->body,
        "<mask id=\"off-floor\" maskUnits=\"userSpaceOnUse\" x=\"%d\" y=\"%d\" width=\"%d\" "
        "height=\"%.0f\"><path d=\"M0 0H%dV%.0fH0z\" fill=\"#fff\"/>"
        "<use xlink:href=\"#floor\" fill=\"#000\"/>\n",
        MARGIN, FLOOR_TOP - PANEL_PADDING, PAGE_WIDTH - 2 * MARGIN,
        page->bottom - FLOOR_TOP + 2 * PANEL_PADDING, PAGE_WIDTH, page->bottom + PANEL_PADDING);
    sheet_shape(page, keep_out, &SHOWN);
    buffer_text(&page->body, "</mask>\n<g mask=\"url(#off-floor)\">\n");
}

void sheet_end_clip(sheet *page) { buffer_text(&page->body, "</g>\n"); }

void sheet_walls(sheet *page) {
    buffer_text(
        &page->body,
        "<use xlink:href=\"#floor\" fill=\"none\" stroke=\"#44515f\" stroke-width=\"1.1\"/>\n");
}

static void draw_dock(buffer *out, oarp_point at, const char *colour) {
    buffer_format(out,
                  "<g transform=\"translate(%.2f %.2f)\"><rect x=\"-9\" y=\"-9\" width=\"18\" "
                  "height=\"18\" rx=\"5\" fill=\"%s\" stroke=\"#fff\" stroke-width=\"1.5\"/>"
                  "<path d=\"M1.5-6-4 1h3.5l-1 5L4-1H.5z\" fill=\"#fff\"/></g>\n",
                  at.x, at.y, colour);
}

void sheet_dock(sheet *page, oarp_point point, const char *colour) {
    sheet_list(page, &(sheet_layer){SWATCH_DOCK, "dock", ""});
    draw_dock(&page->body, on_page(page, point), colour ? colour : INK);
}

static void draw_dot(buffer *out, oarp_point at, const char *style) {
    buffer_format(out, "<circle cx=\"%.2f\" cy=\"%.2f\" r=\"5\" %s/>\n", at.x, at.y, style);
}

void sheet_dot(sheet *page, oarp_point point, const sheet_layer *layer) {
    sheet_list(page, layer);
    draw_dot(&page->body, on_page(page, point), layer->style);
}

void sheet_label(sheet *page, oarp_point middle, const char *text) {
    static const char *const HALO_THEN_INK[] = {"stroke=\"#fff\" stroke-width=\"4\"",
                                                "fill=\"" INK "\""};
    oarp_point at = on_page(page, middle);
    char label[LEGEND_LABEL_SIZE];
    text_copy(label, sizeof label, text_span(text));
    for (size_t i = 0; i < 2; i++) {
        buffer_format(&page->body,
                      "<text x=\"%.0f\" y=\"%.0f\" text-anchor=\"middle\" font-weight=\"bold\" %s>",
                      at.x, at.y + 4, HALO_THEN_INK[i]);
        print_markup(&page->body, "", label);
        buffer_text(&page->body, "</text>\n");
    }
}

static void draw_entry(buffer *out, const sheet_layer *layer, double x, double y) {
    oarp_point middle = {x + 11, y};
    if (layer->swatch == SWATCH_DOCK)
        draw_dock(out, middle, INK);
    else if (layer->swatch == SWATCH_DOT)
        draw_dot(out, middle, layer->style);
    else if (layer->swatch == SWATCH_LINE)
        buffer_format(out, "<path d=\"M%.0f %.0fh22\" %s/>\n", x, y, layer->style);
    else
        buffer_format(out, "<rect x=\"%.0f\" y=\"%.0f\" width=\"22\" height=\"14\" rx=\"3\" %s/>\n",
                      x, y - 7, layer->style);
    buffer_format(out, "<text x=\"%.0f\" y=\"%.0f\">", x + SWATCH_ROOM, y + 4);
    print_markup(out, "", layer->label);
    buffer_text(out, "</text>\n");
}

/* Returns the page's height. */
static double draw_legend(sheet *page) {
    double x = MARGIN, y = page->bottom + PANEL_PADDING + LEGEND_ROW;
    for (size_t i = 0; i < page->legend_count; i++) {
        double width = SWATCH_ROOM + LETTER_WIDTH * (double)strlen(page->legend[i].label);
        if (x + width > PAGE_WIDTH - MARGIN) {
            x = MARGIN;
            y += LEGEND_ROW;
        }
        draw_entry(&page->body, &page->legend[i], x, y);
        x += width + ENTRY_GAP;
    }
    return page->legend_count > 0 ? y + LEGEND_ROW : y;
}

static void draw_scale_bar(sheet *page) {
    double most = LONGEST_SCALE_BAR / page->scale;
    double metres = pow(10, floor(log10(most)));
    metres *= 5 * metres <= most ? 5 : 2 * metres <= most ? 2 : 1;
    buffer_format(&page->body,
                  "<path d=\"M%d 62v6h%.2fv-6\" fill=\"none\" stroke=\"" INK
                  "\" stroke-width=\"1.5\"/>\n"
                  "<text x=\"%.2f\" y=\"60\" text-anchor=\"middle\">%g m</text>\n",
                  PAGE_WIDTH - MARGIN, -metres * page->scale,
                  PAGE_WIDTH - MARGIN - metres * page->scale / 2, metres);
}

static void draw_heading(const char *title, const char *subtitle, buffer *out) {
    char heading[TITLE_SIZE];
    text_copy(heading, sizeof heading, text_span(title));
    buffer_format(out,
                  "<text x=\"%d\" y=\"42\" font-size=\"22\" font-weight=\"bold\" fill=\"" INK "\">",
                  MARGIN);
    print_markup(out, "", heading);
    buffer_format(out, "</text>\n<text x=\"%d\" y=\"68\" font-size=\"15\">", MARGIN);
    print_markup(out, "", subtitle);
    buffer_text(out, "</text>\n");
}

void sheet_close(sheet *page, const char *title, const char *subtitle, buffer *out) {
    int top = subtitle ? 0 : TITLE_ROW;
    double height = draw_legend(page) - top;
    draw_scale_bar(page);
    buffer_format(out,
                  "<svg xmlns=\"http://www.w3.org/2000/svg\" "
                  "xmlns:xlink=\"http://www.w3.org/1999/xlink\" width=\"%d\" height=\"%.0f\" "
                  "viewBox=\"0 %d %d %.0f\" font-family=\"Inter, Helvetica, Arial, sans-serif\" "
                  "font-size=\"13\" fill=\"#44515f\" fill-rule=\"evenodd\" "
                  "stroke-linejoin=\"round\" stroke-linecap=\"round\">\n",
                  PAGE_WIDTH, height, top, PAGE_WIDTH, height);
    print_markup(out, "<title>", title);
    buffer_text(out, "</title>\n<rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n");
    if (subtitle) draw_heading(title, subtitle, out);
    buffer_append(out, page->body.data, page->body.size);
    buffer_text(out, "</svg>\n");
    out->failed |= page->body.failed;
    buffer_free(&page->body);
}
