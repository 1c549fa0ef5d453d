-- What an exported file has yet to do, found by running its program with the turtle standing
-- still. That happens only once something unplanned makes it worth knowing.
local actions = require "actions"
local geometry = require "geometry"
local placing = require "placing"
local progress = require "progress"
local words = require "words"

local lookahead = {}

local function rehearse(work, program)
  local plan, rehearsal = { cells = {}, loads = {} }, progress.at_start(work.job, work.log)
  function rehearsal.take_step(action, a, cell, after)
    local entry = { step = rehearsal.step, material = rehearsal.material, load = a }
    if action == placing.place then
      for _, filled in ipairs(words.cells_of(entry.material, cell, rehearsal.pose)) do
        plan.cells[geometry.key(filled)] = entry
      end
    elseif action == actions.restock then
      plan.loads[#plan.loads + 1] = entry
    end
    progress.advance(rehearsal, after)
  end
  program(words.new(rehearsal))
  return plan
end

-- Gives `work` its `placed_later` and `loads_later`. The bridge's jobs have no `program` here.
function lookahead.attach(work, program)
  local plan = not program and { cells = {}, loads = {} }
  local function planned()
    plan = plan or rehearse(work, program)
    return plan
  end

  -- The material that a later step leaves in a cell, if any.
  function work.placed_later(cell)
    local entry = planned().cells[geometry.key(cell)]
    return entry and entry.step > work.step and entry.material or nil
  end

  -- What all later loads take from storage, in order. One may bring items for the next.
  function work.loads_later()
    local items, before = {}, {}
    for _, entry in ipairs(planned().loads) do
      local reached = {}
      for _, item in ipairs(entry.load) do
        local count = math.min(item.count, item.until_placed - (before[item.name] or 0))
        if entry.step > work.step then items[#items + 1] = { name = item.name, count = count } end
        reached[item.name] = item.until_placed
      end
      before = reached
    end
    return items
  end
end

return lookahead
