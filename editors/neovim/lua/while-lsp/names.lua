--- Keeps a buffer and the server agreed on its name, by which they tell documents apart.
local server = require('while-lsp.server')

local M = {}

local PLACEHOLDER = 'untitled://while/'

--- The clients that wait for a buffer's new name.
---@type table<integer, integer[]>
local detached = {}

---@param buffer integer
---@return boolean
local function has_placeholder(buffer)
  return vim.startswith(vim.api.nvim_buf_get_name(buffer), PLACEHOLDER)
end

---@param buffer integer
---@return integer
local function write_group(buffer)
  return vim.api.nvim_create_augroup('while-lsp.placeholder.' .. buffer, {})
end

--- Reports an error as Neovim's commands do, without a traceback.
---@param message string
local function fail(message)
  vim.api.nvim_echo({ { message } }, true, { err = true })
end

--- Writes as Neovim does for a buffer without a name: `:w` is refused, and `:w file` names the buffer.
---@param event vim.api.keyset.create_autocmd.callback_args
local function write(event)
  if vim.startswith(event.match, PLACEHOLDER) then
    return fail('E32: No file name')
  end
  local options = vim.v.cmdarg
  vim.cmd('silent keepalt file ' .. vim.fn.fnameescape(event.file))
  -- Neovim has already refused to overwrite a file by accident.
  local is_written, failure = pcall(vim.api.nvim_command, 'write! ' .. options)
  if not is_written then
    fail(failure:match('E%d+: .*') or failure)
  end
end

--- A renamed buffer leaves its old name behind as another buffer, which is of no use for a placeholder.
local function wipe_old_placeholders()
  for _, buffer in ipairs(vim.api.nvim_list_bufs()) do
    if has_placeholder(buffer) and not vim.api.nvim_buf_is_loaded(buffer) then
      vim.api.nvim_buf_delete(buffer, {})
    end
  end
end

--- Neovim gives all unnamed buffers one URI, and cannot find any of them by it. So each gets a name that is no file's.
---@param buffer integer
function M.name_if_unnamed(buffer)
  local options = vim.bo[buffer]
  if vim.api.nvim_buf_get_name(buffer) == '' and options.buftype == '' and options.filetype == 'while' then
    vim.api.nvim_buf_set_name(buffer, PLACEHOLDER .. buffer)
    local group = write_group(buffer)
    vim.api.nvim_create_autocmd('BufWriteCmd', { group = group, buffer = buffer, nested = true, callback = write })
  end
end

--- Neovim does not tell a server about a new name, so the document is closed under the old one.
---@param buffer integer
function M.before_rename(buffer)
  if has_placeholder(buffer) then
    vim.api.nvim_del_augroup_by_id(write_group(buffer))
    vim.schedule(wipe_old_placeholders)
  end
  for _, client in ipairs(vim.lsp.get_clients({ name = server.NAME, bufnr = buffer })) do
    vim.lsp.buf_detach_client(buffer, client.id)
    detached[buffer] = vim.list_extend(detached[buffer] or {}, { client.id })
  end
end

---@param buffer integer
function M.after_rename(buffer)
  local client_ids = detached[buffer] or {}
  detached[buffer] = nil
  M.name_if_unnamed(buffer)
  for _, id in ipairs(client_ids) do
    vim.lsp.buf_attach_client(buffer, id)
  end
end

return M
