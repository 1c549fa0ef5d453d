-- How a leader stands during a chore: turned at home, or one block above it.
--
-- Before each move or turn it notes what is round it. The chest is on one side and the row on the
-- next, so after a reboot any change there says that the call was made.

local runtime, diary, path = ...

local CALLS = { up = { 1, 0 }, down = { -1, 0 }, turnRight = { 0, 1 }, turnLeft = { 0, 3 } }

local stance = { FORWARD = 0, RIGHT = 1, CHEST = 2, LEFT = 3 }
local height, heading = 0, 0

local function surroundings()
  local signs = { tostring(turtle.detectDown()), tostring(turtle.getFuelLevel()) }
  for _, side in ipairs { "front", "right", "back", "left" } do
    signs[#signs + 1] = tostring((peripheral.wrap(side) or {}).list ~= nil)
  end
  return table.concat(signs, ",")
end

local function count(call)
  height, heading = height + CALLS[call][1], (heading + CALLS[call][2]) % 4
end

local function act(call)
  diary.add(path, ("%d %d %s %s"):format(height, heading, call, surroundings()))
  local ok, reason = turtle[call]()
  if ok then count(call) end
  diary.add(path, ("%d %d"):format(height, heading))
  return ok, reason
end

function stance.rise()
  if height > 0 then return true end
  return act("up")
end

-- At home. Above it, only a turtle that a player has put back has a block below it.
function stance.face(wanted)
  while height > 0 and not act("down") do
    if runtime.blocks.is_solid(runtime.blocks.look("Down")) then height = 0 end
    runtime.events.nap()
  end
  while heading ~= wanted do
    act((wanted - heading) % 4 == 3 and "turnLeft" or "turnRight")
  end
end

-- As the bridge takes it to stand between chores.
function stance.rest()
  stance.face(stance.FORWARD)
  if fs.exists(path) then fs.delete(path) end
end

function stance.recover()
  local entries = diary.entries(path)
  local high, turned, call, seen = (entries[#entries] or "0 0"):match("^(%d) (%d) ?(%S*) ?(%S*)$")
  height, heading = tonumber(high), tonumber(turned)
  if CALLS[call] and seen ~= surroundings() then count(call) end
  stance.rest()
end

return stance
