-- Looks at the ground in daylight, with shadows, and ends the game after six seconds.
minetest.register_on_joinplayer(function(player)
  minetest.set_timeofday(0.4)
  player:set_lighting({shadows = {intensity = 0.4}})
  player:set_look_vertical(0.3)
  minetest.after(6, minetest.request_shutdown)
end)
