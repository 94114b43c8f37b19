--- Shows a slice in its buffer: the rest of the program fades, until the next edit or Escape.
local server = require('while-lsp.server')

local M = {}

local namespace = vim.api.nvim_create_namespace('while-lsp.slice')
local ESCAPE = vim.keycode('<Esc>')

---@type integer?
local faded_buffer

local function show_all()
  if faded_buffer and vim.api.nvim_buf_is_valid(faded_buffer) then
    vim.api.nvim_buf_clear_namespace(faded_buffer, namespace, 0, -1)
  end
  faded_buffer = nil
  vim.on_key(nil, namespace)
end

---@param buffer integer
---@param position lsp.Position
---@param encoding 'utf-8'|'utf-16'|'utf-32'
---@return integer[]
local function place_of(buffer, position, encoding)
  local line = vim.api.nvim_buf_get_lines(buffer, position.line, position.line + 1, false)[1] or ''
  return { position.line, vim.str_byteindex(line, encoding, position.character, false) }
end

---@param buffer integer
---@param ranges lsp.Range[]
---@param encoding 'utf-8'|'utf-16'|'utf-32'
local function fade(buffer, ranges, encoding)
  show_all()
  faded_buffer = buffer
  vim.api.nvim_set_hl(0, 'WhileFaded', { link = 'NonText', default = true })
  for _, range in ipairs(ranges) do
    local from, to = place_of(buffer, range.start, encoding), place_of(buffer, range['end'], encoding)
    local mark = { end_row = to[1], end_col = to[2], hl_group = 'WhileFaded', priority = vim.hl.priorities.user }
    vim.api.nvim_buf_set_extmark(buffer, namespace, from[1], from[2], mark)
  end
  local group = vim.api.nvim_create_augroup('while-lsp.slice', {})
  local edits = { 'TextChanged', 'TextChangedI' }
  vim.api.nvim_create_autocmd(edits, { group = group, buffer = buffer, callback = show_all })
  -- A mapping would take Escape away from the user's own.
  vim.on_key(function(_, typed)
    if typed == ESCAPE then
      vim.schedule(show_all)
    end
  end, namespace)
end

---@param buffer integer
---@param options table The options of the server's `while.slice` command.
function M.show(buffer, options)
  local version = vim.b[buffer].changedtick
  server.execute(buffer, 'while.slice', options, function(answer)
    local client = server.client(buffer)
    if client and vim.b[buffer].changedtick == version then
      fade(buffer, answer.faded, client.offset_encoding)
      vim.notify(answer.text .. ' Escape shows all.')
    end
  end)
end

return M
