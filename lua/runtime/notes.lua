-- What has not gone as planned, kept in the journal and told at the end.
local notes = {}

-- In the order of telling. Each gets the count and the first cell.
local FAULTS = {
  { "without", "Blocks left out for want of items: %d, the first at %s." },
  { "refused", "Blocks left out for lack of soil or support: %d, the first at %s." },
  { "swallowed", "Blocks left out as an animal took the click: %d, the first at %s." },
  { "unreached", "Places that I could not get to: %d, the first at %s." },
  { "left", "Liquids or blocks that I could not clear: %d, the first at %s." },
  { "turned", "Blocks that a hole in the ground has turned: %d, the first at %s." },
  { "unused", "Clicks that had no effect: %d, the first at %s." },
}
local REMARKS = {
  { "kept", "Blocks that stood already: %d, the first at %s. I did not check how they face." },
  { "lifted", "Blocks that I lifted, and may have put back turned: %d, the first at %s." },
  { "plugged", "Blocks that I put back to hold water or lava: %d, the first at %s." },
  { "slid", "Places where sand or gravel fell in from above the box: %d, the first at %s." },
  { "edge", "Blocks that unseen land outside the box may have turned: %d, the first at %s." },
}
local DROPS_NAMED = 3

-- The journal keeps "count:last step:the first cell", so a step that is done again counts once.
local function read(log, kind)
  local count, step, x, y, z = (log.kept[kind] or ""):match("^(%d+):(%d+):(.-),(.-),(.+)")
  if not count then return 0 end
  return tonumber(count), tonumber(step), { tonumber(x), tonumber(y), tonumber(z) }
end

function notes.add(work, kind, cell)
  local count, step, first = read(work.log, kind)
  if step == work.step then return end
  first = first or cell
  work.log.keep(kind, ("%d:%d:%d,%d,%d"):format(count + 1, work.step, first[1], first[2], first[3]))
end

function notes.has(work, kind) return work.log.kept[kind] ~= nil end

-- The turtle has met land that the plan did not know of. The journal keeps how high that reaches.
function notes.add_land(work, cell)
  work.log.keep("land", ("%d"):format(math.max(cell[2], notes.land_top(work))))
end

function notes.land_top(work) return tonumber(work.log.kept.land or "") or -math.huge end

function notes.has_fault(work)
  for _, kind in ipairs(FAULTS) do
    if notes.has(work, kind[1]) then return true end
  end
  return false
end

-- The journal's name for a cell where the program's block is not the turtle's to dig.
function notes.spared(cell) return ("spared:%d,%d,%d"):format(cell[1], cell[2], cell[3]) end

-- And for one where it has put a block back against a liquid.
function notes.plug(cell) return ("plug:%d,%d,%d"):format(cell[1], cell[2], cell[3]) end

function notes.add_dropped(work, name, count)
  local key = "dropped:" .. name
  work.log.keep(key, ("%d"):format(tonumber(work.log.kept[key] or 0) + count))
end

-- How many of each block or item there was no room for.
function notes.dropped(log)
  local counts = {}
  for key, count in pairs(log.kept) do
    local name = key:match("^dropped:(.+)")
    if name then counts[name] = tonumber(count) end
  end
  return counts
end

local function tell(work, kinds, sentences)
  for _, kind in ipairs(kinds) do
    local count, _, first = read(work.log, kind[1])
    if first then sentences[#sentences + 1] = kind[2]:format(count, work.site.describe(first)) end
  end
end

local function tell_dropped(log, sentences)
  local counts, names, parts = notes.dropped(log), {}, {}
  for name in pairs(counts) do
    names[#names + 1] = name
  end
  table.sort(names, function(a, b)
    return counts[a] > counts[b] or counts[a] == counts[b] and a < b
  end)
  for i = 1, math.min(#names, DROPS_NAMED) do
    parts[i] = ("%d %s"):format(counts[names[i]], (names[i]:gsub("^minecraft:", "")))
  end
  if #names == 0 then return end
  local more = #names > DROPS_NAMED and " and more." or "."
  table.insert(sentences, "I had no room for, and dropped: " .. table.concat(parts, ", ") .. more)
end

-- The job's last words. They begin with "Done." only if nothing is known to be wrong.
function notes.verdict(work)
  local sentences = { "Done." }
  sentences[2] = work.job.shortfall
  tell(work, FAULTS, sentences)
  if #sentences > 1 then sentences[1] = "Ended, but not all is right." end
  sentences[#sentences + 1] = work.job.remark
  tell(work, REMARKS, sentences)
  tell_dropped(work.log, sentences)
  return table.concat(sentences, " ")
end

return notes
