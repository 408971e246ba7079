// A program that chooses subroutines, and fails if its pixel is not the one that they give.
#include "tests/programs/support/scene.h"

#include <stdlib.h>

static void chosen(void)
{
    open_headless_core(8);
    GLuint array, indices[2];
    glGenVertexArrays(1, &array);
    glBindVertexArray(array);
    GLuint program = use_stages("#version 400\n" COVERING_VERTICES, NULL,
                                "#version 400\n"
                                "subroutine float Level();\n"
                                "subroutine(Level) float none() { return 0.0; }\n"
                                "subroutine(Level) float some() { return 0.4; }\n"
                                "subroutine(Level) float full() { return 1.0; }\n"
                                "subroutine uniform Level red;\n"
                                "subroutine uniform Level green;\n"
                                "out vec4 color;\n"
                                "void main() { color = vec4(red(), green(), 0, 1); }\n");
    indices[glGetSubroutineUniformLocation(program, GL_FRAGMENT_SHADER, "red")] =
        glGetSubroutineIndex(program, GL_FRAGMENT_SHADER, "some");
    indices[glGetSubroutineUniformLocation(program, GL_FRAGMENT_SHADER, "green")] =
        glGetSubroutineIndex(program, GL_FRAGMENT_SHADER, "full");
    glUniformSubroutinesuiv(GL_FRAGMENT_SHADER, 2, indices);
    if (is_variant("forgotten"))
        glUseProgram(program);
    glDrawArrays(GL_TRIANGLES, 0, 3);
    GLubyte pixel[4];
    glReadPixels(4, 4, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, pixel);
    present();
    if (!is_variant("forgotten") && (pixel[0] != 102 || pixel[1] != 255))
        exit(1);
}

SCENES(SCENE(chosen));
