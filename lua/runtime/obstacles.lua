-- Waiting for what is in the way, in words that tell a player what to do.
local blocks = require "blocks"
local events = require "events"

local obstacles = {}

-- By a pattern in the game's reason: the kind of need, and its text.
local WAITS = {
  { "protected", "claim", "%s is in a claim or a protected area (%s). Let me work there." },
  { "loaded world", "obstacle", "%s is not loaded (%s). Come nearer, or use /forceload." },
  { "border", "obstacle", "%s is beyond the world border (%s)." },
  { "obstructed", "obstacle", "Waiting for %s to clear: %s." },
  { "here$", "obstacle", "Waiting for %s to clear: %s. A mob or a claim may be the cause." },
}

function obstacles.is_claim(reason) return tostring(reason):find("protected") ~= nil end

-- Wait a second for a mob, a claim or a chunk. Any other failure stops the job.
function obstacles.wait_out(work, call, reason, cell)
  local where = work.site.describe(cell)
  reason = reason or "Movement obstructed"
  for _, wait in ipairs(WAITS) do
    if reason:find(wait[1]) then
      work.wait { kind = wait[2], cell = cell, text = wait[3]:format(where, reason) }
      return
    end
  end
  events.stop("failed", ("%s to %s failed: %s."):format(call, where, reason), { cell = cell })
end

-- The bridge plans round a block. An exported file waits a second for a player to remove it.
function obstacles.name(work, cell, block)
  local seen = blocks.describe(block)
  local text = ("%s is in the way at %s."):format(seen:match("^[^[]*"), work.site.describe(cell))
  if work.job.inspect then events.stop("blocked", text, { cell = cell, block = seen }) end
  work.wait { kind = "obstacle", cell = cell, text = text .. " Remove it, and I go on." }
end

function obstacles.await_removal(work, side, cell, block)
  while blocks.is_solid(block) do
    obstacles.name(work, cell, block)
    block = blocks.look(side)
  end
end

-- Digging a container would spill what a player has put in it.
function obstacles.await_emptying(work, side, cell)
  while blocks.holds_items(side) do
    local text = "I have to lift the container at %s. Empty it, and I go on."
    work.wait { kind = "obstacle", cell = cell, text = text:format(work.site.describe(cell)) }
  end
end

return obstacles
