-- What the turtle has, and what it does while it has no job.

local runtime, wire, folder = ...

local MOVES = { forward = 1, back = 1, up = 1, down = 1, turnLeft = 1, turnRight = 1 }
local TURNING_MARK = folder .. "/turning"
local STORAGE_BYTES = 56000

local stock = {}
local had_tool = true

local function number_or_nil(fuel)
  return type(fuel) == "number" and fuel or nil -- "unlimited" is left out
end

-- Does not yield.
function stock.aboard(message)
  message.fuel = number_or_nil(turtle.getFuelLevel())
  message.fuel_limit = number_or_nil(turtle.getFuelLimit())
  message.slots = {}
  for slot = 1, 16 do
    local stack = turtle.getItemDetail(slot)
    message.slots[tostring(slot)] = stack and { wire.text(stack.name), stack.count }
  end
  return message
end

-- No call names the tool, but digging at nothing fails in other words when there is none.
local function has_tool()
  local dig = not turtle.detectUp() and turtle.digUp or not turtle.detect() and turtle.dig
  if not dig then return true end -- hemmed in; the first real dig will tell
  local _, reason = dig()
  return reason ~= "No tool to dig with"
end

local function turn_round()
  turtle.turnRight()
  turtle.turnRight()
end

-- For a chest that is no peripheral.
local function sees_chest_behind()
  if not pcall(runtime.files.write, TURNING_MARK, "") then return false end
  turn_round()
  local is_seen = runtime.storage.is_seen()
  turn_round()
  fs.delete(TURNING_MARK)
  return is_seen
end

-- After a reboot in `sees_chest_behind`. Returns whether the turtle faces as it did before.
function stock.recover()
  if not fs.exists(TURNING_MARK) then return true end
  local turns = 0
  while turns < 4 and not runtime.storage.is_seen() do
    turtle.turnRight()
    turns = turns + 1
  end
  if turns < 4 then turn_round() end
  fs.delete(TURNING_MARK)
  return turns < 4
end

-- The ids of the turtles next to it, by side.
local function neighbours()
  local ids = {}
  for _, side in ipairs { "left", "right", "front", "back" } do
    if peripheral.getType(side) == "turtle" then
      local id = peripheral.call(side, "getID")
      ids[side] = id and id >= 0 and id or nil -- one that was never on has none
    end
  end
  return next(ids) and ids
end

local function with_chest(answer)
  local chests = runtime.storage.open(function() end)
  answer.type, answer.tool = "stock", had_tool
  answer.chest = chests and wire.items(chests.look(), STORAGE_BYTES)
  return answer
end

function stock.check(may_turn)
  had_tool = has_tool()
  local answer = with_chest { neighbours = neighbours() }
  if may_turn and not answer.chest then
    answer.has_chest = runtime.storage.is_seen() or sees_chest_behind()
  end
  return stock.aboard(answer)
end

-- It does not try its tool, since another turtle may be flying past.
function stock.after_chore(id, outcome)
  outcome.chore, outcome.reason = id, wire.text(outcome.reason)
  return stock.aboard(with_chest(outcome))
end

-- A move by hand. With a `refusal` it is not made.
function stock.move(call, refusal)
  local moved, reason = false, refusal or "No such move"
  if MOVES[call] and not refusal then
    moved, reason = turtle[call]()
  end
  local answer = { type = "stock", tool = had_tool, moved = moved, reason = wire.text(reason) }
  return stock.aboard(answer)
end

return stock
