-- The least that an exported file must run on: a turtle with endless cobblestone and fuel, and no
-- fs, peripheral, term, shell or gps. It shares nothing with the simulator or the virtual turtle.
local source = ...
local x, y, z, dx, dz = -1, 0, 0, 1, 0
local filled, actions, ticks = {}, {}, 0
local yields, stock, turtle = 0, 1000000, {}

local function key(a, b, c) return ("%d %d %d"):format(a, b, c) end
local function is_solid(a, b, c) return b < 0 or filled[key(a, b, c)] == true end

local function call(name, ok)
  yields, ticks = yields + 1, ticks + (ok and 8 or 1)
  if ok then actions[#actions + 1] = name end
  return ok
end

local function move(name, a, b, c)
  if is_solid(a, b, c) then return call(name, false), "Movement obstructed" end
  x, y, z = a, b, c
  return call(name, true)
end

function turtle.forward() return move("forward", x + dx, y, z + dz) end
function turtle.back() return move("back", x - dx, y, z - dz) end
function turtle.up() return move("up", x, y + 1, z) end
function turtle.down() return move("down", x, y - 1, z) end
function turtle.turnRight()
  dx, dz = 0 - dz, dx
  return call("turnRight", true)
end
function turtle.turnLeft()
  dx, dz = dz, 0 - dx
  return call("turnLeft", true)
end

for side, dy in pairs { [""] = 0, Up = 1, Down = -1 } do
  local function cell()
    if dy == 0 then return x + dx, y, z + dz end
    return x, y + dy, z
  end
  for verb, fills in pairs { place = true, dig = false } do
    turtle[verb .. side] = function()
      local ok = is_solid(cell()) ~= fills
      if ok then filled[key(cell())] = fills or nil end
      if ok and fills then stock = stock - 1 end
      return call(verb .. side, ok)
    end
  end
  turtle["detect" .. side] = function() return call() or is_solid(cell()) end
  turtle["inspect" .. side] = function()
    return call() or is_solid(cell()), { name = "minecraft:cobblestone" }
  end
end

function turtle.getFuelLevel() return "unlimited" end
function turtle.getSelectedSlot() return 1 end
function turtle.getItemDetail() return { name = "minecraft:cobblestone", count = stock } end

local globals = { turtle = turtle, print = function() end }
globals.os = { queueEvent = function() end, pullEvent = function() yields = yields + 1 end }
for name in
  ("assert error ipairs math next pairs pcall setmetatable string table tonumber tostring type"):gmatch(
    "%S+"
  )
do
  globals[name] = _G[name]
end
local chunk = setfenv and setfenv(assert(loadstring(source)), globals)
  or assert(load(source, "=export", "t", globals))
chunk()

local cells = {}
for cell in pairs(filled) do
  cells[#cells + 1] = cell
end
return table.concat(actions, " "), table.concat(cells, ","), ticks, yields
