// Draws a textured triangle in the page's canvas.
const gl = document.querySelector("canvas").getContext("webgl2");
const program = gl.createProgram();
for (const [stage, source] of [
  [gl.VERTEX_SHADER, `uniform float turn; out vec2 place;
     void main() {
       float angle = turn + 2.1 * float(gl_VertexID);
       place = vec2(cos(angle), sin(angle));
       gl_Position = vec4(place, 0, 1);
     }`],
  [gl.FRAGMENT_SHADER, `precision highp float; uniform sampler2D image; in vec2 place; out vec4 color;
     void main() { color = texture(image, place); }`]]) {
  const shader = gl.createShader(stage);
  gl.shaderSource(shader, `#version 300 es\n${source}`);
  gl.compileShader(shader);
  gl.attachShader(program, shader);
}
gl.linkProgram(program);
gl.useProgram(program);
gl.bindTexture(gl.TEXTURE_2D, gl.createTexture());
gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA, 4, 4, 0, gl.RGBA, gl.UNSIGNED_BYTE,
              Uint8Array.from({length: 64}, (_, i) => i % 4 === 3 ? 255 : i * 37));
gl.generateMipmap(gl.TEXTURE_2D);

function drawTriangle(frame) {
  gl.clearColor(0.1, 0.2, 0.3, 1);
  gl.clear(gl.COLOR_BUFFER_BIT);
  gl.uniform1f(gl.getUniformLocation(program, "turn"), frame / 10);
  gl.drawArrays(gl.TRIANGLES, 0, 3);
}
