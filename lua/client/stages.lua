-- The stages of one leg on disk: the one in use and the next two. Stage 0 describes the leg.

local files = ...

local AHEAD = 2

local stages = {}

function stages.open(root, leg, count)
  local folder = root .. "/" .. leg
  if not fs.exists(folder) then fs.delete(root) end -- what an earlier leg left

  local self = {}
  local held = {}
  for _, name in ipairs(fs.exists(folder) and fs.list(folder) or {}) do
    local is_whole = name:match("^%d+$") and fs.getSize(folder .. "/" .. name) > 0
    if is_whole then held[tonumber(name)] = true end
  end
  local current -- nil until the runtime asks, for after a reboot it may want any stage
  local arriving = { text = "" }

  local function path(number)
    return folder .. "/" .. number
  end

  local function first_missing()
    if not held[0] then return 0 end
    for number = current or 1, current and math.min(current + AHEAD, count) or 0 do
      if not held[number] then return number end
    end
  end

  -- The stage and the offset to ask for next, if any.
  function self.wanted()
    local number = not self.failure and first_missing()
    if not number then return nil end
    if arriving.number ~= number then arriving = { number = number, text = "" } end
    return number, #arriving.text
  end

  -- A stage gets its name only once it is whole, so a cut leaves no half of one.
  local function save(number, text)
    local draft = path("draft")
    local saved, reason = pcall(function()
      files.write(draft, text)
      fs.delete(path(number))
      fs.move(draft, path(number))
    end)
    if saved then
      held[number] = true
    else
      fs.delete(draft)
      self.failure = ("Cannot store the program: %s. Delete some files."):format(reason)
    end
  end

  function self.accept(chunk, data)
    if chunk.stage ~= arriving.number or chunk.offset ~= #arriving.text then return end
    arriving.text = arriving.text .. data
    if #arriving.text >= chunk.size then
      save(arriving.number, arriving.text)
      arriving = { text = "" }
    end
  end

  -- The stage's text, or nil while it is on its way. Earlier stages make room.
  function self.take(number)
    if number > 0 then
      current = number
      for old in pairs(held) do
        if old > 0 and old < number then
          fs.delete(path(old))
          held[old] = nil
        end
      end
    end
    return held[number] and files.read(path(number))
  end

  return self
end

return stages
