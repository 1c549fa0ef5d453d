-- Installs the turtlegp client and starts it:  wget run ADDRESS/install TOKEN
-- The bridge writes its own address in as it serves this file.

local ADDRESS = "@ADDRESS@"
local FOLDER = "/turtlegp"
local SETTINGS = FOLDER .. "/settings.json"

local token = ...

if not turtle then
  error("This is a computer. Run the line on a turtle.", 0)
elseif not token then
  error("The token is missing. Copy the whole line that the bridge prints.", 0)
end

local function download()
  local response, reason, refusal = http.get(ADDRESS .. "/client", {
    Authorization = "Bearer " .. token,
  })
  if not response then
    local status = refusal and refusal.getResponseCode()
    if refusal then refusal.close() end
    if status == 403 then
      error("Wrong token. Copy the whole line that the bridge prints.", 0)
    end
    error(("Cannot download from %s: %s. Check --public-url."):format(ADDRESS, reason), 0)
  end
  local head, sources = response.readAll():match("^([^\n]*)\n(.*)$")
  response.close()
  local bundle = head and textutils.unserialiseJSON(head)
  if type(bundle) ~= "table" or not bundle.files then
    error(ADDRESS .. " is not a turtlegp bridge. Check the port.", 0)
  end
  return bundle, sources
end

local function save(path, text)
  local file, reason = fs.open(path, "wb") -- before 1.109, a text handle hides a full disk
  local saved = file
  if file then
    saved, reason = pcall(file.write, text)
    file.close()
  end
  if not saved then
    error(("Cannot write %s: %s. Delete some files and try again."):format(path, reason), 0)
  end
end

-- The key says which turtle this is, so a job under way outlives a new installation.
local function earlier_key()
  local file = fs.open(SETTINGS, "r")
  if not file then return nil end
  local settings = textutils.unserialiseJSON(file.readAll())
  file.close()
  return type(settings) == "table" and settings.key or nil
end

local bundle, sources = download()
local key = earlier_key() or bundle.key
local offset = 0
for _, file in ipairs(bundle.files) do
  save(FOLDER .. "/" .. file.name, sources:sub(offset + 1, offset + file.size))
  offset = offset + file.size
end
save(SETTINGS, textutils.serialiseJSON({ address = ADDRESS, token = token, key = key }))
if not dofile(FOLDER .. "/runtime.lua").startup.install("turtlegp", FOLDER .. "/main.lua") then
  error("Cannot start at boot. Rename the file /startup, and run the line again.", 0)
end
shell.run(FOLDER .. "/main.lua")
