#include "reference/raster/lanes/kernels.h"

const struct kernels VARIANT(kernels) = {
    .pack_vertices = pack_vertices_in_lanes,
    .draw_primitive = cover_primitive,
    .finish_fragments = drain_quads,
    .sample = sample_lanes,
    .sample_astray = sample_lanes_astray,
};
