-- Starting a program at boot. CraftOS runs the player's startup file, then all in /startup/.
local files = require "files"

local startup = {}

local FOLDER = "/startup"
local DRAFT = "/.turtlegp-startup"
-- A file called "startup" is in the folder's way. As startup.lua it runs all the same. A
-- startup.lua beside it has never run, and is set aside.
local RENAMED, SET_ASIDE = "/startup.lua", "/startup.lua.unused"
local RENAMED_MARK = "/.turtlegp-renamed-startup"

-- The tilde sorts it last, so that a player's programs run before one that never ends.
local function hook_path(name) return FOLDER .. "/~" .. name .. ".lua" end

local function delete(path)
  if fs.exists(path) then fs.delete(path) end
end

local function delete_earlier_hook(name) delete(FOLDER .. "/" .. name .. ".lua") end

-- Run `path` with an optional `argument` at every boot. Returns whether that could be arranged.
function startup.install(name, path, argument)
  if fs.exists(FOLDER) and not fs.isDir(FOLDER) then
    if fs.exists(RENAMED) and fs.exists(SET_ASIDE) then return false end
    files.write(RENAMED_MARK, fs.exists(RENAMED) and SET_ASIDE or files.read(RENAMED_MARK) or "")
    if fs.exists(RENAMED) then fs.move(RENAMED, SET_ASIDE) end
    fs.move(FOLDER, RENAMED)
  end
  local arguments = argument and ("%q"):format(argument) or ""
  local quoted = path:find(" ") and '"' .. path .. '"' or path
  local text = table.concat({
    "-- Written by turtlegp, to go on after a reboot.",
    ("if not fs.exists(%q) then return end"):format(path),
    ("if shell then return shell.run(%q%s) end"):format(
      quoted,
      argument and ", " .. arguments or ""
    ),
    ("return assert(loadfile(%q))(%s)\n"):format(path, arguments),
  }, "\n")
  local hook = hook_path(name)
  if files.read(hook) ~= text then
    files.write(DRAFT, text)
    fs.makeDir(FOLDER)
    delete(hook)
    fs.move(DRAFT, hook)
  end
  delete_earlier_hook(name)
  return true
end

function startup.remove(name)
  delete(hook_path(name))
  delete_earlier_hook(name)
  if fs.isDir(FOLDER) then
    if #fs.list(FOLDER) > 0 then return end
    fs.delete(FOLDER)
  end
  if fs.exists(RENAMED_MARK) then
    if fs.exists(RENAMED) and not fs.exists(FOLDER) then fs.move(RENAMED, FOLDER) end
    local is_set_aside = files.read(RENAMED_MARK) == SET_ASIDE and fs.exists(SET_ASIDE)
    if is_set_aside and not fs.exists(RENAMED) then fs.move(SET_ASIDE, RENAMED) end
    fs.delete(RENAMED_MARK)
  end
end

return startup
