-- The turtle's screen, 39 characters by 13 lines.
local screen = {}

local WIDTH, BAR = 39, 31
local NEED_ROWS = 5 -- what is left of 12 rows; the cursor rests on the 13th
local PAGE_SECONDS = 8
local SKIP_HINT = "Press S to go on without these items."
local TITLES = { paused = "Paused", locating = "Finding my bearings", homing = "Coming home" }

local function can_draw() return term and term.clear and term.setCursorPos end

function screen.show(lines)
  if can_draw() then
    term.clear()
    term.setCursorPos(1, 1)
  end
  print(table.concat(lines, "\n"))
end

-- `print` wraps between words, and breaks a word that is longer than a row.
local function rows_of(line)
  return #line <= WIDTH and 1 or 1 + math.ceil(#line:match("%S*$") / WIDTH)
end

-- The lines of a list of supplies, cut into pages of at most `rows`.
local function pages_of(need, rows)
  local pages, used, count = { {} }, 0, 0
  for _, items in ipairs { need.items or {}, need.later } do
    for i, item in ipairs(items) do
      local line = ("  %d %s"):format(item.count, item.name)
      local is_first_later = items == need.later and i == 1
      local height = rows_of(line) + (is_first_later and 1 or 0)
      if used > 0 and used + height > rows then
        pages[#pages + 1], used = {}, 0
      end
      table.insert(pages[#pages], is_first_later and "Then:\n" .. line or line)
      used, count = used + height, count + 1
    end
  end
  return pages, count
end

local function need_lines(need, lines)
  if need.kind ~= "supplies" then
    lines[#lines + 1] = need.text
    return lines
  end
  lines[#lines + 1] = "Waiting for supplies:"
  if need.fuel then lines[#lines + 1] = ("  %d fuel"):format(need.fuel) end
  local taken = rows_of(need.advice .. " (and 99 more)") - 1 + (need.fuel and 1 or 0)
  local pages, count = pages_of(need, can_draw() and NEED_ROWS - taken or math.huge)
  -- Every other page is the first, which has what it waits for.
  local turn = math.floor((need.seconds or 0) / PAGE_SECONDS)
  local page = turn % 2 == 1 and #pages > 1 and pages[math.floor(turn / 2) % (#pages - 1) + 2]
  page = page or pages[1]
  for _, line in ipairs(page) do
    lines[#lines + 1] = line
  end
  local more = count > #page and (" (and %d more)"):format(count - #page) or ""
  lines[#lines + 1] = need.advice .. more
  return lines
end

-- Text that changes whenever the screen would show a need otherwise.
function screen.gist(need) return need and need.text .. table.concat(need_lines(need, {})) end

local function clock(ticks)
  local seconds = math.floor(ticks / 20)
  return ("%d:%02d:%02d"):format(
    math.floor(seconds / 3600),
    math.floor(seconds / 60) % 60,
    seconds % 60
  )
end

function screen.show_job(job, status, caption)
  if not can_draw() then
    -- A bare printer gets only what a player must act on.
    if status.need then screen.show(need_lines(status.need, {})) end
    return
  end
  if status.need and status.need.may_skip then caption = SKIP_HINT end
  local share = job.steps > 0 and status.step / job.steps or 1
  local filled = math.floor(share * BAR)
  local lines = {
    ("turtlegp: " .. job.name):sub(1, WIDTH),
    ("[%s%s] %d%%"):format(("#"):rep(filled), ("-"):rep(BAR - filled), math.floor(share * 100)),
    ("Step %d of %d"):format(status.step, job.steps),
    ("Time left %s, fuel %s"):format(clock((1 - share) * job.ticks), tostring(status.fuel)),
    (TITLES[status.state] or caption or ""):sub(1, status.need and WIDTH or 4 * WIDTH),
  }
  screen.show(status.need and need_lines(status.need, lines) or lines)
end

return screen
