#include "reference/legacy/matrix.h"

#include <math.h>
#include <string.h>

const struct matrix matrix_identity = {{[0] = 1, [5] = 1, [10] = 1, [15] = 1}};

void matrix_transform(const struct matrix *matrix, const float vector[4], float result[4])
{
    const float *m = matrix->m;
    float sums[4];
    for (int row = 0; row < 4; row++)
        sums[row] = m[row] * vector[0] + m[4 + row] * vector[1] + m[8 + row] * vector[2] +
                    m[12 + row] * vector[3];
    memcpy(result, sums, sizeof sums);
}

struct matrix matrix_multiply(const struct matrix *left, const struct matrix *right)
{
    struct matrix product;
    for (int column = 0; column < 16; column += 4)
        matrix_transform(left, &right->m[column], &product.m[column]);
    return product;
}

struct matrix matrix_transpose(const struct matrix *matrix)
{
    struct matrix transposed;
    for (int i = 0; i < 16; i++)
        transposed.m[i] = matrix->m[i % 4 * 4 + i / 4];
    return transposed;
}

static double cofactor(const struct matrix *matrix, int column, int row)
{
    double minor[3][3];
    for (int c = 0; c < 3; c++)
        for (int r = 0; r < 3; r++)
            minor[c][r] = matrix->m[4 * (c + (c >= column)) + r + (r >= row)];
    double determinant = 0;
    for (int c = 0; c < 3; c++)
        determinant += minor[c][0] * (minor[(c + 1) % 3][1] * minor[(c + 2) % 3][2] -
                                      minor[(c + 2) % 3][1] * minor[(c + 1) % 3][2]);
    return (column + row) % 2 ? -determinant : determinant;
}

struct matrix matrix_invert(const struct matrix *matrix)
{
    double determinant = 0;
    for (int row = 0; row < 4; row++)
        determinant += matrix->m[row] * cofactor(matrix, 0, row);
    struct matrix inverse = matrix_identity;
    for (int i = 0; determinant != 0 && i < 16; i++)
        inverse.m[i] = (float)(cofactor(matrix, i % 4, i / 4) / determinant);
    return inverse;
}

void matrix_transform_plane(const struct matrix *matrix, const float plane[4], float result[4])
{
    struct matrix inverse = matrix_invert(matrix);
    struct matrix transposed = matrix_transpose(&inverse);
    matrix_transform(&transposed, plane, result);
}

double cosine_of_degrees(double degrees)
{
    double turn = isfinite(degrees) ? fmod(fabs(degrees), 360) : 0;
    double folded = turn > 180 ? 360 - turn : turn;
    // The sine's series, on an angle of at most a right one.
    double radians = (90 - folded) * (M_PI / 180);
    double series = 1;
    for (int n = 23; n > 1; n -= 2)
        series = 1 - series * radians * radians / (n * (n - 1));
    return folded == 0 ? 1 : folded == 180 ? -1 : radians * series;
}

struct matrix matrix_rotation(double degrees, double x, double y, double z)
{
    double length = sqrt(x * x + y * y + z * z);
    struct matrix rotation = matrix_identity;
    if (length == 0)
        return rotation;
    double axis[3] = {x / length, y / length, z / length};
    double cosine = cosine_of_degrees(degrees);
    double sine = cosine_of_degrees(degrees - 90);
    for (int column = 0; column < 3; column++) {
        for (int row = 0; row < 3; row++) {
            double turn = column == row             ? cosine
                          : (column + 1) % 3 == row ? sine * axis[3 - column - row]
                                                    : -sine * axis[3 - column - row];
            rotation.m[4 * column + row] = (float)(axis[column] * axis[row] * (1 - cosine) + turn);
        }
    }
    return rotation;
}

struct matrix matrix_translation(double x, double y, double z)
{
    return (struct matrix){{[0] = 1, [5] = 1, [10] = 1, [12] = (float)x, (float)y, (float)z, 1}};
}

struct matrix matrix_scaling(double x, double y, double z)
{
    return (struct matrix){{[0] = (float)x, [5] = (float)y, [10] = (float)z, [15] = 1}};
}

struct matrix matrix_ortho(const struct view_volume *volume)
{
    double width = volume->right - volume->left;
    double height = volume->top - volume->bottom;
    double depth = volume->far - volume->near;
    struct matrix ortho = matrix_scaling(2 / width, 2 / height, -2 / depth);
    ortho.m[12] = (float)(-(volume->right + volume->left) / width);
    ortho.m[13] = (float)(-(volume->top + volume->bottom) / height);
    ortho.m[14] = (float)(-(volume->far + volume->near) / depth);
    return ortho;
}

struct matrix matrix_frustum(const struct view_volume *volume)
{
    double width = volume->right - volume->left;
    double height = volume->top - volume->bottom;
    double depth = volume->far - volume->near;
    return (struct matrix){{[0] = (float)(2 * volume->near / width),
                            [5] = (float)(2 * volume->near / height),
                            [8] = (float)((volume->right + volume->left) / width),
                            [9] = (float)((volume->top + volume->bottom) / height),
                            [10] = (float)(-(volume->far + volume->near) / depth),
                            [11] = -1,
                            [14] = (float)(-2 * volume->far * volume->near / depth)}};
}
