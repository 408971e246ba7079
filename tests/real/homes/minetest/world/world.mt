gameid = minetest
creative_mode = true
