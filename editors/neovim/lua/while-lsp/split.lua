--- A read-only window for the server's text. There is one for each name.
local M = {}

---@type table<string, integer>
local buffers = {}

---@param name string
---@return integer? buffer If a window shows it.
function M.visible(name)
  local buffer = buffers[name]
  return buffer and vim.api.nvim_buf_is_valid(buffer) and vim.fn.bufwinid(buffer) ~= -1 and buffer or nil
end

--- The columns that the window has, or will have.
---@param name string
---@return integer
function M.width(name)
  local buffer = M.visible(name)
  return buffer and vim.api.nvim_win_get_width(vim.fn.bufwinid(buffer)) or vim.o.columns
end

--- The cursor stays where it is.
---@param name string
---@param text string
---@param wraps? boolean
function M.show(name, text, wraps)
  local lines = vim.split(text, '\n', { trimempty = true })
  local buffer = M.visible(name)
  if not buffer then
    buffer = vim.api.nvim_create_buf(false, true)
    buffers[name] = buffer
    pcall(vim.api.nvim_buf_set_name, buffer, 'while://' .. name)
    vim.bo[buffer].bufhidden = 'wipe'
    vim.keymap.set('n', 'q', '<Cmd>close<CR>', { buffer = buffer, desc = 'Close this window' })
    local height = math.max(4, math.min(#lines + 1, math.floor(vim.o.lines / 2) - 1))
    local across_the_bottom = { split = 'below', win = -1, height = height, style = 'minimal' }
    local window = vim.api.nvim_open_win(buffer, false, across_the_bottom)
    vim.wo[window].wrap = wraps or false
  end
  vim.bo[buffer].modifiable = true
  vim.api.nvim_buf_set_lines(buffer, 0, -1, false, lines)
  vim.bo[buffer].modifiable = false
end

return M
