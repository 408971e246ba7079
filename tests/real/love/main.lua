-- Draws to a canvas, and then draws the canvas through a shader.
local canvas, shader
local frame = 0

function love.load()
  love.window.setMode(320, 240)
  canvas = love.graphics.newCanvas(128, 128)
  shader = love.graphics.newShader([[
    vec4 effect(vec4 color, Image image, vec2 place, vec2 pixel) {
      return color * Texel(image, place + 0.02 * sin(20.0 * place.yx));
    }]])
end

function love.draw()
  canvas:renderTo(function()
    love.graphics.clear(0.1, 0.2, 0.4)
    love.graphics.circle("fill", 64 + 40 * math.sin(frame / 5), 64, 20)
    love.graphics.print("frame " .. frame, 8, 8)
  end)
  love.graphics.setShader(shader)
  love.graphics.draw(canvas, 160, 120, frame / 30, 1.5, 1.5, 64, 64)
  love.graphics.setShader()
  frame = frame + 1
  if frame == 30 then love.event.quit() end
end
