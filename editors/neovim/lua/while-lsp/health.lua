--- :checkhealth while-lsp
local server = require('while-lsp.server')

local M = {}

function M.check()
  vim.health.start('while-lsp')
  if vim.fn.has('nvim-0.11') == 0 then
    return vim.health.error('Neovim 0.11 or later is needed')
  end
  local binary, advice = server.binary()
  if advice then
    return vim.health.error(advice)
  elseif binary then
    local version = vim.system({ binary, '--version' }, { text = true }):wait(5000)
    if version.code ~= 0 then
      return vim.health.error(('%s does not run: %s'):format(binary, version.stderr))
    end
    vim.health.ok(('%s at %s'):format(vim.trim(version.stdout), binary))
  end
  if #vim.lsp.get_clients({ name = server.NAME }) > 0 then
    vim.health.ok('The server is running')
  else
    vim.health.info('The server starts when a .while file is opened')
  end
end

return M
