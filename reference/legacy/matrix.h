// 4 x 4 matrices, column after column as GL has them.
#pragma once

struct matrix {
    float m[16];
};

extern const struct matrix matrix_identity;

struct matrix matrix_multiply(const struct matrix *left, const struct matrix *right);
struct matrix matrix_transpose(const struct matrix *matrix);
// The identity if there is none.
struct matrix matrix_invert(const struct matrix *matrix);
// `result` may be `vector`.
void matrix_transform(const struct matrix *matrix, const float vector[4], float result[4]);
// The plane that a matrix maps this one to.
void matrix_transform_plane(const struct matrix *matrix, const float plane[4], float result[4]);

struct matrix matrix_rotation(double degrees, double x, double y, double z);
struct matrix matrix_translation(double x, double y, double z);
struct matrix matrix_scaling(double x, double y, double z);

struct view_volume {
    double left, right, bottom, top, near, far;
};

struct matrix matrix_ortho(const struct view_volume *volume);
struct matrix matrix_frustum(const struct view_volume *volume);

// With the same bits everywhere, and exact at multiples of 90.
double cosine_of_degrees(double degrees);
