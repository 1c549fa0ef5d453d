-- All that a program can say. A turtle call answers 1 or 0.
--
-- Answers never depend on the real site, so a program takes the same course after a reboot. What
-- does not go as planned is waited for, cleared away, or stops the job.
local actions = require "actions"
local arithmetic = require "arithmetic"
local chart = require "chart"
local events = require "events"
local geometry = require "geometry"
local placing = require "placing"
local supplies = require "supplies"

local words = {}

-- The letters of `steps`. A number before a letter selects that material.
local LETTERS = {
  f = "forward",
  b = "back",
  u = "up",
  d = "down",
  l = "turnLeft",
  r = "turnRight",
  P = "place",
  U = "placeUp",
  D = "placeDown",
  X = "dig",
  Y = "digUp",
  Z = "digDown",
  s = "detect",
  t = "detectUp",
  v = "detectDown",
  i = "inspect",
  j = "inspectUp",
  k = "inspectDown",
  c = "clear",
  g = "clearUp",
  h = "clearDown",
}

-- The cells that a material fills, when a turtle at `pose` places it in `cell`.
function words.cells_of(material, cell, pose)
  local half = material.other_half
  return { cell, half and geometry.neighbour(cell, half == "above" and geometry.UP or pose[4]) }
end

local function add_turtle_calls(t, work)
  local arena -- while in one, the cells that the program has filled

  local function is_shut(cell)
    return arena ~= nil and (arena[geometry.key(cell)] or not work.site.in_box(cell))
  end

  local function refuse()
    work.take_step(actions.answer, false)
    return 0
  end

  local function keep_in_area(cell)
    if not work.site.in_area(cell) then work.take_step(actions.trespass, "work area", cell) end
  end

  local function mark(cell, is_filled, is_doubtful)
    work.chart.mark(cell, is_filled, is_doubtful)
    if arena then arena[geometry.key(cell)] = is_filled end
  end

  for call in pairs(geometry.MOVE_SIDES) do
    t[call] = function()
      local after = geometry.after(work.pose, call)
      if is_shut(after) then return refuse() end
      keep_in_area(after)
      work.take_step(actions.move, call, after, after)
      work.moves = work.moves + 1
      if work.job.clear or work.job.in_swarm then work.chart.mark(after, false) end
      return 1
    end
  end

  for _, call in ipairs { "turnLeft", "turnRight" } do
    t[call] = function()
      local after = geometry.after(work.pose, call)
      work.take_step(actions.turn, call, nil, after)
    end
  end

  for _, side in ipairs { "", "Up", "Down" } do
    -- `how` has a sign's `text`, or what using the item on the cell `gives`.
    t["place" .. side] = function(how)
      local cell, material = geometry.reach(work.pose, side), work.material
      if is_shut(cell) then return refuse() end
      keep_in_area(cell)
      if how and how.gives then
        work.take_step(placing.use, side, cell, nil, how.gives)
      else
        if work.joins then work.chart.mark(cell, work.joins[work.step] or false) end
        work.take_step(placing.place, side, cell, nil, how and how.text)
        for _, filled in ipairs(words.cells_of(material, cell, work.pose)) do
          mark(filled, true, supplies.is_skipped(work, material.name) or nil)
        end
      end
      material.placed = material.placed + 1
      return 1
    end

    t["clear" .. side] = function()
      local cell = geometry.reach(work.pose, side)
      if arena and not work.site.in_box(cell) then return refuse() end
      if not work.site.in_box(cell) then work.take_step(actions.trespass, "box", cell) end
      local was_filled = work.chart.planned(cell)
      work.take_step(actions.clear, side, cell)
      mark(cell, false)
      return was_filled and 1 or 0
    end

    t["dig" .. side] = function()
      local cell = geometry.reach(work.pose, side)
      if arena and not arena[geometry.key(cell)] then return refuse() end
      keep_in_area(cell)
      work.take_step(actions.dig, side, cell)
      mark(cell, false)
      return 1
    end

    for _, sense in ipairs { "detect", "inspect" } do
      t[sense .. side] = function()
        local cell = geometry.reach(work.pose, side)
        local is_filled = is_shut(cell) or not arena and work.chart.is_filled(cell) or false
        if not arena or work.site.in_box(cell) and (work.job.inspect or sense == "inspect") then
          work.take_step(actions[sense], side, cell)
        else
          work.take_step(actions.answer, is_filled)
        end
        return is_filled and 1 or 0
      end
    end
  end

  -- Step into the box and run `body` with the box's faces as walls.
  function t.arena(body)
    t.forward()
    arena = {}
    body()
    arena = nil
  end
end

function words.new(work)
  local t = { breathe = events.breathe }
  add_turtle_calls(t, work)
  arithmetic.add_to(t)

  -- A material is given by its number or its name.
  local function material_of(which)
    return work.materials[which] or work.materials["minecraft:" .. which]
  end

  function t.use(which) work.material = material_of(which) end

  -- `load` is { material, count, material, count, ... }.
  function t.restock(moves, load)
    local items = {}
    for i = 1, #load, 2 do
      local material, count = material_of(load[i]), load[i + 1]
      items[#items + 1] =
        { name = material.name, count = count, until_placed = material.placed + count }
    end
    work.stretch = { load = items, until_moves = work.moves + moves }
    work.take_step(actions.restock, items, moves)
  end

  function t.steps(text)
    for number, letter in text:gmatch("(%d*)(.?)") do
      if number ~= "" then t.use(tonumber(number)) end
      if LETTERS[letter] then t[LETTERS[letter]]() end
    end
  end

  -- The thesis's Print. It appears with the next refresh of the screen.
  function t.show(value) work.shown = value end

  -- The state in which the stages before this one leave the job.
  function t.begin(start)
    work.step, work.pose, work.moves = start.step, start.pose, start.moves
    work.chart = chart.new(work.job, work.site, start)
    work.spares, work.wary = start.spares, start.wary
    -- Its chart lacks what other turtles do, so it is told which placements join a block.
    if work.job.in_swarm then
      work.chart.mark(work.pose, false)
      work.joins = {}
      for _, step in ipairs(start.joins) do
        work.joins[step] = true
      end
    end
    for number, count in ipairs(start.placed) do
      work.materials[number].placed = count
    end
    t.use(start.material)
  end

  return t
end

return words
