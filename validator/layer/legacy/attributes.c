// The current values of the fixed-function attributes, glVertex, and the raster position.
#include "reference/commands/immediate.h"
#include "reference/commands/raster_position.h"
#include "reference/legacy/immediate.h"
#include "validator/layer/family.h"
#include "validator/rules/assembly.h"
#include "validator/rules/legacy.h"

enum {
    SLOT_OF_TARGET = -1
}; // the first argument names a texture unit

struct attribute {
    int slot, count;
    bool normalized;
};

// A unit that is none gives undefined behaviour, and no error.
static int slot_of(const struct api_call *call, const struct attribute *attribute)
{
    if (attribute->slot != SLOT_OF_TARGET)
        return attribute->slot;
    return ATTRIBUTE_TEX_COORD + (int)(call->args[0].u % MAX_LEGACY_TEXTURE_UNITS);
}

static void set_attribute(struct api_call *call, const void *data)
{
    const struct attribute *attribute = data;
    struct current_attribute value = {GL_FLOAT, .f = {0, 0, 0, 1}};
    family_values(call, attribute->slot == SLOT_OF_TARGET, attribute->count, attribute->normalized,
                  value.f);
    if (attribute->slot == ARRAY_EDGE_FLAG)
        value.f[0] = value.f[0] != 0;
    legacy_set_attribute(layer_context(), slot_of(call, attribute), &value);
}
FAMILY(set_attribute, WITH(attribute, ATTRIBUTE_VERTEX, .count = 2), glVertex2d, glVertex2dv,
       glVertex2f, glVertex2fv, glVertex2i, glVertex2iv, glVertex2s, glVertex2sv)
FAMILY(set_attribute, WITH(attribute, ATTRIBUTE_VERTEX, .count = 3), glVertex3d, glVertex3dv,
       glVertex3f, glVertex3fv, glVertex3i, glVertex3iv, glVertex3s, glVertex3sv)
FAMILY(set_attribute, WITH(attribute, ATTRIBUTE_VERTEX, .count = 4), glVertex4d, glVertex4dv,
       glVertex4f, glVertex4fv, glVertex4i, glVertex4iv, glVertex4s, glVertex4sv)
FAMILY(set_attribute, WITH(attribute, ATTRIBUTE_NORMAL, .count = 3, .normalized = true), glNormal3b,
       glNormal3bv, glNormal3d, glNormal3dv, glNormal3f, glNormal3fv, glNormal3i, glNormal3iv,
       glNormal3s, glNormal3sv)
FAMILY(set_attribute, WITH(attribute, ATTRIBUTE_COLOR, .count = 3, .normalized = true), glColor3b,
       glColor3bv, glColor3d, glColor3dv, glColor3f, glColor3fv, glColor3i, glColor3iv, glColor3s,
       glColor3sv, glColor3ub, glColor3ubv, glColor3ui, glColor3uiv, glColor3us, glColor3usv)
FAMILY(set_attribute, WITH(attribute, ATTRIBUTE_COLOR, .count = 4, .normalized = true), glColor4b,
       glColor4bv, glColor4d, glColor4dv, glColor4f, glColor4fv, glColor4i, glColor4iv, glColor4s,
       glColor4sv, glColor4ub, glColor4ubv, glColor4ui, glColor4uiv, glColor4us, glColor4usv)
FAMILY(set_attribute, WITH(attribute, ATTRIBUTE_SECONDARY_COLOR, .count = 3, .normalized = true),
       glSecondaryColor3b, glSecondaryColor3bv, glSecondaryColor3d, glSecondaryColor3dv,
       glSecondaryColor3f, glSecondaryColor3fv, glSecondaryColor3i, glSecondaryColor3iv,
       glSecondaryColor3s, glSecondaryColor3sv, glSecondaryColor3ub, glSecondaryColor3ubv,
       glSecondaryColor3ui, glSecondaryColor3uiv, glSecondaryColor3us, glSecondaryColor3usv)
FAMILY(set_attribute, WITH(attribute, ATTRIBUTE_TEX_COORD, .count = 1), glTexCoord1d, glTexCoord1dv,
       glTexCoord1f, glTexCoord1fv, glTexCoord1i, glTexCoord1iv, glTexCoord1s, glTexCoord1sv)
FAMILY(set_attribute, WITH(attribute, ATTRIBUTE_TEX_COORD, .count = 2), glTexCoord2d, glTexCoord2dv,
       glTexCoord2f, glTexCoord2fv, glTexCoord2i, glTexCoord2iv, glTexCoord2s, glTexCoord2sv)
FAMILY(set_attribute, WITH(attribute, ATTRIBUTE_TEX_COORD, .count = 3), glTexCoord3d, glTexCoord3dv,
       glTexCoord3f, glTexCoord3fv, glTexCoord3i, glTexCoord3iv, glTexCoord3s, glTexCoord3sv)
FAMILY(set_attribute, WITH(attribute, ATTRIBUTE_TEX_COORD, .count = 4), glTexCoord4d, glTexCoord4dv,
       glTexCoord4f, glTexCoord4fv, glTexCoord4i, glTexCoord4iv, glTexCoord4s, glTexCoord4sv)
FAMILY(set_attribute, WITH(attribute, SLOT_OF_TARGET, .count = 1), glMultiTexCoord1d,
       glMultiTexCoord1dv, glMultiTexCoord1f, glMultiTexCoord1fv, glMultiTexCoord1i,
       glMultiTexCoord1iv, glMultiTexCoord1s, glMultiTexCoord1sv)
FAMILY(set_attribute, WITH(attribute, SLOT_OF_TARGET, .count = 2), glMultiTexCoord2d,
       glMultiTexCoord2dv, glMultiTexCoord2f, glMultiTexCoord2fv, glMultiTexCoord2i,
       glMultiTexCoord2iv, glMultiTexCoord2s, glMultiTexCoord2sv)
FAMILY(set_attribute, WITH(attribute, SLOT_OF_TARGET, .count = 3), glMultiTexCoord3d,
       glMultiTexCoord3dv, glMultiTexCoord3f, glMultiTexCoord3fv, glMultiTexCoord3i,
       glMultiTexCoord3iv, glMultiTexCoord3s, glMultiTexCoord3sv)
FAMILY(set_attribute, WITH(attribute, SLOT_OF_TARGET, .count = 4), glMultiTexCoord4d,
       glMultiTexCoord4dv, glMultiTexCoord4f, glMultiTexCoord4fv, glMultiTexCoord4i,
       glMultiTexCoord4iv, glMultiTexCoord4s, glMultiTexCoord4sv)
FAMILY(set_attribute, WITH(attribute, ATTRIBUTE_FOG_COORD, .count = 1), glFogCoordd, glFogCoorddv,
       glFogCoordf, glFogCoordfv)
FAMILY(set_attribute, WITH(attribute, ARRAY_EDGE_FLAG, .count = 1), glEdgeFlag, glEdgeFlagv)
FAMILY(set_attribute, WITH(attribute, ARRAY_COLOR_INDEX, .count = 1), glIndexd, glIndexdv, glIndexf,
       glIndexfv, glIndexi, glIndexiv, glIndexs, glIndexsv, glIndexub, glIndexubv)

static void set_half_attribute(struct api_call *call, const void *data)
{
    const struct attribute *attribute = data;
    union api_value room[4];
    const void *halves =
        family_array(call, attribute->slot == SLOT_OF_TARGET, attribute->count, room);
    if (!halves)
        return;
    struct current_attribute value = vertex_decode(
        layer_context(), &(struct vertex_format){GL_HALF_FLOAT, attribute->count}, halves);
    legacy_set_attribute(layer_context(), slot_of(call, attribute), &value);
}
FAMILY(set_half_attribute, WITH(attribute, ATTRIBUTE_VERTEX, .count = 2), glVertex2hNV,
       glVertex2hvNV)
FAMILY(set_half_attribute, WITH(attribute, ATTRIBUTE_VERTEX, .count = 3), glVertex3hNV,
       glVertex3hvNV)
FAMILY(set_half_attribute, WITH(attribute, ATTRIBUTE_VERTEX, .count = 4), glVertex4hNV,
       glVertex4hvNV)
FAMILY(set_half_attribute, WITH(attribute, ATTRIBUTE_NORMAL, .count = 3), glNormal3hNV,
       glNormal3hvNV)
FAMILY(set_half_attribute, WITH(attribute, ATTRIBUTE_COLOR, .count = 3), glColor3hNV, glColor3hvNV)
FAMILY(set_half_attribute, WITH(attribute, ATTRIBUTE_COLOR, .count = 4), glColor4hNV, glColor4hvNV)
FAMILY(set_half_attribute, WITH(attribute, ATTRIBUTE_SECONDARY_COLOR, .count = 3),
       glSecondaryColor3hNV, glSecondaryColor3hvNV)
FAMILY(set_half_attribute, WITH(attribute, ATTRIBUTE_TEX_COORD, .count = 1), glTexCoord1hNV,
       glTexCoord1hvNV)
FAMILY(set_half_attribute, WITH(attribute, ATTRIBUTE_TEX_COORD, .count = 2), glTexCoord2hNV,
       glTexCoord2hvNV)
FAMILY(set_half_attribute, WITH(attribute, ATTRIBUTE_TEX_COORD, .count = 3), glTexCoord3hNV,
       glTexCoord3hvNV)
FAMILY(set_half_attribute, WITH(attribute, ATTRIBUTE_TEX_COORD, .count = 4), glTexCoord4hNV,
       glTexCoord4hvNV)
FAMILY(set_half_attribute, WITH(attribute, SLOT_OF_TARGET, .count = 1), glMultiTexCoord1hNV,
       glMultiTexCoord1hvNV)
FAMILY(set_half_attribute, WITH(attribute, SLOT_OF_TARGET, .count = 2), glMultiTexCoord2hNV,
       glMultiTexCoord2hvNV)
FAMILY(set_half_attribute, WITH(attribute, SLOT_OF_TARGET, .count = 3), glMultiTexCoord3hNV,
       glMultiTexCoord3hvNV)
FAMILY(set_half_attribute, WITH(attribute, SLOT_OF_TARGET, .count = 4), glMultiTexCoord4hNV,
       glMultiTexCoord4hvNV)
FAMILY(set_half_attribute, WITH(attribute, ATTRIBUTE_FOG_COORD, .count = 1), glFogCoordhNV,
       glFogCoordhvNV)

struct half_vectors {
    enum api_function each;
    int count;
};

// Attribute 0 makes a vertex, so it is set last.
static void set_half_attributes(struct api_call *call, const void *data)
{
    const struct half_vectors *vectors = data;
    GLhalfNV *halves = call->args[2].p;
    GLsizei count = (GLsizei)call->args[1].i;
    check_legacy_size(layer_context(), "n", count);
    for (int64_t i = count; halves && i-- > 0;)
        layer_call_nested(&(struct api_call){
            vectors->each, (union api_value[]){{(GLuint)(call->args[0].i + i)},
                                               {.p = halves + i * vectors->count}}});
}
FAMILY(set_half_attributes, WITH(half_vectors, API_glVertexAttrib1hvNV, 1), glVertexAttribs1hvNV)
FAMILY(set_half_attributes, WITH(half_vectors, API_glVertexAttrib2hvNV, 2), glVertexAttribs2hvNV)
FAMILY(set_half_attributes, WITH(half_vectors, API_glVertexAttrib3hvNV, 3), glVertexAttribs3hvNV)
FAMILY(set_half_attributes, WITH(half_vectors, API_glVertexAttrib4hvNV, 4), glVertexAttribs4hvNV)

static void set_packed_attribute(struct api_call *call, const void *data)
{
    static const GLenum types[] = {GL_INT_2_10_10_10_REV, GL_UNSIGNED_INT_2_10_10_10_REV, GL_NONE};
    struct context *context = layer_context();
    const struct attribute *attribute = data;
    int last = api_functions[call->function].param_count - 1;
    const void *word = api_functions[call->function].params[last].indirection ? call->args[last].p
                                                                              : &call->args[last];
    struct vertex_format format = {(GLenum)call->args[last - 1].u, attribute->count,
                                   .normalized = attribute->normalized};
    check_legacy_choice(context, "type", format.type, types);
    if (!layer_accepts() || !word)
        return;
    struct current_attribute value = vertex_decode(context, &format, word);
    legacy_set_attribute(context, slot_of(call, attribute), &value);
}
FAMILY(set_packed_attribute, WITH(attribute, ATTRIBUTE_VERTEX, .count = 2), glVertexP2ui,
       glVertexP2uiv)
FAMILY(set_packed_attribute, WITH(attribute, ATTRIBUTE_VERTEX, .count = 3), glVertexP3ui,
       glVertexP3uiv)
FAMILY(set_packed_attribute, WITH(attribute, ATTRIBUTE_VERTEX, .count = 4), glVertexP4ui,
       glVertexP4uiv)
FAMILY(set_packed_attribute, WITH(attribute, ATTRIBUTE_NORMAL, .count = 3, .normalized = true),
       glNormalP3ui, glNormalP3uiv)
FAMILY(set_packed_attribute, WITH(attribute, ATTRIBUTE_COLOR, .count = 3, .normalized = true),
       glColorP3ui, glColorP3uiv)
FAMILY(set_packed_attribute, WITH(attribute, ATTRIBUTE_COLOR, .count = 4, .normalized = true),
       glColorP4ui, glColorP4uiv)
FAMILY(set_packed_attribute,
       WITH(attribute, ATTRIBUTE_SECONDARY_COLOR, .count = 3, .normalized = true),
       glSecondaryColorP3ui, glSecondaryColorP3uiv)
FAMILY(set_packed_attribute, WITH(attribute, ATTRIBUTE_TEX_COORD, .count = 1), glTexCoordP1ui,
       glTexCoordP1uiv)
FAMILY(set_packed_attribute, WITH(attribute, ATTRIBUTE_TEX_COORD, .count = 2), glTexCoordP2ui,
       glTexCoordP2uiv)
FAMILY(set_packed_attribute, WITH(attribute, ATTRIBUTE_TEX_COORD, .count = 3), glTexCoordP3ui,
       glTexCoordP3uiv)
FAMILY(set_packed_attribute, WITH(attribute, ATTRIBUTE_TEX_COORD, .count = 4), glTexCoordP4ui,
       glTexCoordP4uiv)
FAMILY(set_packed_attribute, WITH(attribute, SLOT_OF_TARGET, .count = 1), glMultiTexCoordP1ui,
       glMultiTexCoordP1uiv)
FAMILY(set_packed_attribute, WITH(attribute, SLOT_OF_TARGET, .count = 2), glMultiTexCoordP2ui,
       glMultiTexCoordP2uiv)
FAMILY(set_packed_attribute, WITH(attribute, SLOT_OF_TARGET, .count = 3), glMultiTexCoordP3ui,
       glMultiTexCoordP3uiv)
FAMILY(set_packed_attribute, WITH(attribute, SLOT_OF_TARGET, .count = 4), glMultiTexCoordP4ui,
       glMultiTexCoordP4uiv)

struct position {
    void (*set)(struct context *context, const float position[4]);
    int count;
};

static void set_raster_position(struct api_call *call, const void *data)
{
    const struct position *position = data;
    float values[4] = {0, 0, 0, 1};
    family_values(call, 0, position->count, false, values);
    if (position->set == legacy_raster_position)
        check_assembly_loaded(layer_context(), 1U << STAGE_VERTEX);
    if (layer_accepts())
        position->set(layer_context(), values);
}
FAMILY(set_raster_position, WITH(position, legacy_raster_position, .count = 2), glRasterPos2d,
       glRasterPos2dv, glRasterPos2f, glRasterPos2fv, glRasterPos2i, glRasterPos2iv, glRasterPos2s,
       glRasterPos2sv)
FAMILY(set_raster_position, WITH(position, legacy_raster_position, .count = 3), glRasterPos3d,
       glRasterPos3dv, glRasterPos3f, glRasterPos3fv, glRasterPos3i, glRasterPos3iv, glRasterPos3s,
       glRasterPos3sv)
FAMILY(set_raster_position, WITH(position, legacy_raster_position, .count = 4), glRasterPos4d,
       glRasterPos4dv, glRasterPos4f, glRasterPos4fv, glRasterPos4i, glRasterPos4iv, glRasterPos4s,
       glRasterPos4sv)
FAMILY(set_raster_position, WITH(position, legacy_window_position, .count = 2), glWindowPos2d,
       glWindowPos2dv, glWindowPos2f, glWindowPos2fv, glWindowPos2i, glWindowPos2iv, glWindowPos2s,
       glWindowPos2sv)
FAMILY(set_raster_position, WITH(position, legacy_window_position, .count = 3), glWindowPos3d,
       glWindowPos3dv, glWindowPos3f, glWindowPos3fv, glWindowPos3i, glWindowPos3iv, glWindowPos3s,
       glWindowPos3sv)
FAMILY(set_raster_position, WITH(position, legacy_window_position, .count = 4), glWindowPos4dMESA,
       glWindowPos4dvMESA, glWindowPos4fMESA, glWindowPos4fvMESA, glWindowPos4iMESA,
       glWindowPos4ivMESA, glWindowPos4sMESA, glWindowPos4svMESA)
