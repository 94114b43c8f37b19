--- Registers the debug adapter with nvim-dap, if that is installed.
local numbers = require('while-lsp.input')
local server = require('while-lsp.server')

local M = {}

---@return table? dap
local function nvim_dap()
  local is_installed, dap = pcall(require, 'dap')
  return is_installed and dap or nil
end

--- The texts of the programs and definitions that are loaded, by their paths.
---@return table<string, string>
local function unsaved()
  local texts = vim.empty_dict()
  for _, buffer in ipairs(vim.api.nvim_list_bufs()) do
    if vim.api.nvim_buf_is_loaded(buffer) and vim.startswith(vim.bo[buffer].filetype, 'while') then
      texts[vim.api.nvim_buf_get_name(buffer)] = table.concat(vim.api.nvim_buf_get_lines(buffer, 0, -1, false), '\n')
    end
  end
  return texts
end

---@param program string
---@param options table
---@return table
local function configuration(program, options)
  local own = { type = 'while', request = 'launch', name = 'Debug the program', program = program }
  return vim.tbl_extend('force', own, options)
end

--- A restart gives us the configuration that we have filled in before, so our parts are filled in anew.
---@param given table
---@param on_config fun(config: table)
local function enrich(given, on_config)
  local config = vim.tbl_extend('force', given, { unsaved = unsaved() })
  if given.settings == nil or given.hasEditorSettings then
    config.settings = vim.tbl_get(vim.lsp.config[server.NAME], 'settings', 'while')
    config.hasEditorSettings = true
  end
  on_config(config)
end

--- Leaves alone what the user has configured.
function M.register()
  local dap, binary = nvim_dap(), server.binary()
  if not dap or not binary then
    return
  end
  dap.adapters['while'] = dap.adapters['while']
    or { type = 'executable', command = binary, args = { 'debug' }, enrich_config = enrich }
  dap.configurations['while'] = dap.configurations['while']
    or { configuration('${file}', { stopOnEntry = true, asksForInput = true }) }
  dap.listeners.after['event_while/needsInput']['while-lsp'] = function(session, body)
    numbers.ask(body.variable and body.variable .. ' = ' or 'Input: ', function(input)
      session:request('while/input', { input = input or '' }, function(failure)
        if failure then
          server.complain(failure.message)
          session:request('while/input', { input = '' }, function() end)
        end
      end)
    end)
  end
  for _, client in ipairs(vim.lsp.get_clients({ name = server.NAME })) do
    ---@diagnostic disable-next-line: param-type-mismatch
    client:notify('while/debugs', vim.empty_dict())
  end
end

---@return boolean
function M.is_available()
  return nvim_dap() ~= nil
end

--- Repeats a failing run.
---@param buffer integer
---@param witness table
function M.debug(buffer, witness)
  local dap = nvim_dap()
  if dap then
    dap.run(configuration(vim.api.nvim_buf_get_name(buffer), witness))
  end
end

return M
