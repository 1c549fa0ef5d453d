-- Making sense of what turtle.inspect shows.
local blocks = {}

local function set_of(names)
  local set = {}
  for name in names:gmatch("%S+") do
    set["minecraft:" .. name] = true
  end
  return set
end

local LIQUIDS = set_of "water lava bubble_column"
-- For games older than the tag minecraft:replaceable.
local PLANTS = set_of [[grass short_grass tall_grass fern large_fern dead_bush seagrass
    tall_seagrass vine glow_lichen hanging_roots crimson_roots warped_roots nether_sprouts snow]]

local FALLING = { "sand$", "gravel$", "concrete_powder$", "anvil$", "dragon_egg$" }
local PERIPHERAL_SIDES = { [""] = "front", Up = "top", Down = "bottom" }

-- The block on one side ("", "Up" or "Down"), or nil.
function blocks.look(side)
  local found, block = turtle["inspect" .. side]()
  return found and block or nil
end

function blocks.is_liquid(block) return LIQUIDS[block.name] or false end

function blocks.is_current(block)
  return block ~= nil and LIQUIDS[block.name] and (block.state and block.state.level or 0) ~= 0
end

-- Whether it leaves water of its own when it is dug.
function blocks.is_wet(block)
  local name = block.name
  return block.state and block.state.waterlogged or name:find("[:_]ice$") or name:find("kelp")
end

function blocks.is_chest(block)
  local name = block and block.name or ""
  return (name:find("chest$") or name:find("barrel") or name:find("shulker_box")) ~= nil
end

function blocks.falls(block)
  for _, pattern in ipairs(FALLING) do
    if block.name:find(pattern) and block.name ~= "minecraft:soul_sand" then return true end
  end
  return false
end

-- Whether the block on one side may hold things or be a computer. `words` are those of such ids.
function blocks.is_precious(block, side, words)
  local name = "_" .. block.name:gsub("[:/]", "_") .. "_"
  for word in (words or ""):gmatch("%S+") do
    if name:find("_" .. word .. "_", 1, true) then return true end
  end
  return peripheral and peripheral.isPresent and peripheral.isPresent(PERIPHERAL_SIDES[side])
end

-- Takes no tick unless the block is an inventory.
function blocks.holds_items(side)
  local block = peripheral and peripheral.wrap and peripheral.wrap(PERIPHERAL_SIDES[side])
  return block and block.list and next(block.list() or {}) ~= nil
end

-- Takes no tick.
function blocks.is_turtle(side)
  return peripheral and peripheral.getType and peripheral.getType(PERIPHERAL_SIDES[side]) == "turtle"
end

-- Whether placing a material gives such a block, as a torch gives a wall torch.
function blocks.is_of(block, material)
  for _, name in ipairs(material.blocks or {}) do
    if block.name == name then return true end
  end
  return block.name == material.name
end

-- Whether a block has the name and the properties of `wanted`, which reads as `describe` writes.
-- With `may_be_past`, a count such as that of candles may be higher.
function blocks.matches(block, wanted, may_be_past)
  if not block or block.name ~= wanted:match("^[^[]*") then return false end
  for key, value in wanted:gmatch("([%w_]+)=([%w_]+)") do
    local found = block.state and block.state[key]
    local is_past = may_be_past and key ~= "level" and tonumber(found) and tonumber(value)
    if tostring(found) ~= value and not (is_past and tonumber(found) > tonumber(value)) then
      return false
    end
  end
  return true
end

-- Whether a block gives way to a move or a place, yet catches the click of a place.
function blocks.is_plant(block)
  if not block or LIQUIDS[block.name] then return false end
  return PLANTS[block.name] or block.tags and block.tags["minecraft:replaceable"] or false
end

function blocks.is_solid(block)
  return block ~= nil and not LIQUIDS[block.name] and not blocks.is_plant(block)
end

-- Whether a turtle may go through it. Grass is lost then, but grows back.
function blocks.gives_way(block)
  if blocks.is_plant(block) then return block.name:find("grass$") or block.name:find("fern$") end
  return not block or block.name == "minecraft:water" and not blocks.is_current(block)
end

local function plain(text) return (tostring(text):gsub("[^%w_:./-]", "_")) end

-- Such as minecraft:oak_slab[type=top,waterlogged=false], on one line and in ASCII.
function blocks.describe(block)
  if not block then return "minecraft:air" end
  local properties = {}
  for key, value in pairs(block.state or {}) do
    properties[#properties + 1] = plain(key) .. "=" .. plain(value)
  end
  if #properties == 0 then return plain(block.name) end
  table.sort(properties)
  return plain(block.name) .. "[" .. table.concat(properties, ",") .. "]"
end

return blocks
