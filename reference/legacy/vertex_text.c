// Fixed-function vertex processing as GLSL (GL 3.3 compatibility, sections 2.12 and 2.13).
#include "reference/legacy/fixed_key.h"

static const char *const face_names[] = {"Front", "Back"};

static void write_material(struct text *glsl, const struct vertex_key *key, int face)
{
    static const struct {
        const char *name;
        GLenum mode;
    } properties[] = {{"emission", GL_EMISSION},
                      {"ambient", GL_AMBIENT},
                      {"diffuse", GL_DIFFUSE},
                      {"specular", GL_SPECULAR}};
    GLenum tracked = key->color_material[face];
    for (size_t i = 0; i < COUNT_OF(properties); i++) {
        GLenum mode = properties[i].mode;
        text_print(glsl, "vec4 %s = ", properties[i].name);
        if (tracked == mode ||
            (tracked == GL_AMBIENT_AND_DIFFUSE && (mode == GL_AMBIENT || mode == GL_DIFFUSE)))
            text_print(glsl, "gl_Color;\n");
        else
            text_print(glsl, "gl_%sMaterial.%s;\n", face_names[face], properties[i].name);
    }
}

static void write_light(struct text *glsl, const struct vertex_key *key, int face, int index)
{
    text_print(glsl, "#define LIGHT gl_LightSource[%d]\n{\n", index);
    if (key->lights[index].positional)
        text_print(glsl, "vec3 toward = LIGHT.position.xyz / LIGHT.position.w - eye.xyz / eye.w;\n"
                         "float away = length(toward);\n"
                         "float share = 1.0 / (LIGHT.constantAttenuation + away * "
                         "(LIGHT.linearAttenuation + away * LIGHT.quadraticAttenuation));\n");
    else
        text_print(glsl, "vec3 toward = LIGHT.position.xyz;\nfloat share = 1.0;\n");
    text_print(glsl, "toward = unit(toward);\n");
    if (key->lights[index].spot)
        text_print(glsl,
                   "float aim = dot(-toward, unit(LIGHT.spotDirection));\n"
                   "share *= aim >= LIGHT.spotCosCutoff ? power(aim, LIGHT.spotExponent) : 0.0;\n");
    text_print(
        glsl,
        "float facing = max(dot(n, toward), 0.0);\n"
        "float gloss = power(dot(n, unit(toward + viewer)), gl_%sMaterial.shininess);\n"
        "lit += share * (ambient.rgb * LIGHT.ambient.rgb + facing * diffuse.rgb * "
        "LIGHT.diffuse.rgb);\n"
        "shine += (facing > 0.0 ? share * gloss : 0.0) * (specular.rgb * LIGHT.specular.rgb);\n"
        "}\n#undef LIGHT\n",
        face_names[face]);
}

static void write_lighting(struct text *glsl, const struct vertex_key *key, int face)
{
    text_print(glsl, "{\nvec3 n = %snormal;\nvec3 viewer = %s;\n", face ? "-" : "",
               key->local_viewer ? "-unit(eye.xyz / eye.w)" : "vec3(0.0, 0.0, 1.0)");
    write_material(glsl, key, face);
    text_print(glsl, "vec3 lit = emission.rgb + ambient.rgb * gl_LightModel.ambient.rgb;\n"
                     "vec3 shine = vec3(0.0);\n");
    for (int i = 0; i < MAX_LIGHTS; i++)
        if (key->lights[i].enabled)
            write_light(glsl, key, face, i);
    text_print(glsl,
               "gl_%sColor = vec4(lit%s, diffuse.a);\ngl_%sSecondaryColor = vec4(%s, 1.0);\n}\n",
               face_names[face], key->separate_specular ? "" : " + shine", face_names[face],
               key->separate_specular ? "shine" : "vec3(0.0)");
}

static void write_texture_coordinates(struct text *glsl, const struct vertex_key *key, int unit)
{
    text_print(glsl, "coordinates = gl_MultiTexCoord%d;\n", unit);
    for (int c = 0; c < 4; c++) {
        GLenum mode = key->units[unit].generate[c];
        if (mode == GL_OBJECT_LINEAR || mode == GL_EYE_LINEAR)
            text_print(glsl, "coordinates[%d] = dot(%sPlane%c[%d]);\n", c,
                       mode == GL_EYE_LINEAR ? "eye, gl_Eye" : "gl_Vertex, gl_Object", "STRQ"[c],
                       unit);
        else if (mode != GL_NONE)
            text_print(glsl, "coordinates[%d] = %s[%d];\n", c,
                       mode == GL_SPHERE_MAP   ? "sphere"
                       : mode == GL_NORMAL_MAP ? "normal"
                                               : "mirrored",
                       c);
    }
    text_print(glsl, "gl_TexCoord[%d] = gl_TextureMatrix[%d] * coordinates;\n", unit, unit);
}

// What a key does not need is dead code, which the compiler drops.
void write_vertex_stage(struct text *glsl, const struct vertex_key *key)
{
    text_print(glsl, "#version 120\n");
    write_either(glsl, key->bounded);
    write_fog_declarations(glsl, &key->fog);
    text_print(
        glsl,
        "vec3 unit(vec3 v) { float l = length(v); return l > 0.0 ? v / l : v; }\n"
        // The bounds take both sides of a doubtful test, so the power must have a domain on both.
        "float power(float x, float y) {\n"
        "    return y == 0.0 ? 1.0 : x > 0.0 ? pow(max(x, 0.0), y) : 0.0;\n"
        "}\n"
        "void main() {\n"
        "gl_Position = gl_ModelViewProjectionMatrix * gl_Vertex;\n"
        "vec4 eye = gl_ModelViewMatrix * gl_Vertex;\n"
        "vec3 normal = %s(gl_NormalMatrix * gl_Normal);\n"
        "vec3 mirrored = reflect(unit(eye.xyz), normal);\n"
        "vec2 sphere = 0.5 * unit(mirrored + vec3(0.0, 0.0, 1.0)).xy + 0.5;\n"
        "vec4 coordinates;\n",
        key->normalize ? "unit"
        : key->rescale ? "gl_NormalScale * "
                       : "");
    for (int face = 0; key->lighting && face <= key->two_side; face++)
        write_lighting(glsl, key, face);
    if (!key->lighting)
        text_print(glsl,
                   "gl_FrontColor = gl_Color;\ngl_FrontSecondaryColor = gl_SecondaryColor;\n");
    for (int unit = 0; unit < MAX_LEGACY_TEXTURE_UNITS; unit++)
        if (key->units[unit].used)
            write_texture_coordinates(glsl, key, unit);
    if (key->writes_fog)
        write_vertex_fog(glsl, &key->fog);
    if (key->clip_vertex)
        text_print(glsl, "gl_ClipVertex = eye;\n");
    // See ATTRIBUTE_POINT_SIZE.
    if (key->point_size_array || key->point_attenuation)
        text_print(glsl, "gl_PointSize = %s;\n",
                   key->point_size_array ? "gl_FogCoord" : "gl_Point.size");
    if (key->point_attenuation)
        text_print(
            glsl,
            "float d = length(eye.xyz);\n"
            "gl_PointSize *= inversesqrt(gl_Point.distanceConstantAttenuation + d * "
            "(gl_Point.distanceLinearAttenuation + d * gl_Point.distanceQuadraticAttenuation));\n");
    text_print(glsl, "}\n");
}
