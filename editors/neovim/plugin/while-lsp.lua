if vim.g.loaded_while_lsp then
  return
end
vim.g.loaded_while_lsp = true

if vim.fn.has('nvim-0.11') == 0 then
  vim.notify('while-lsp needs Neovim 0.11 or later', vim.log.levels.ERROR)
  return
end

local group = vim.api.nvim_create_augroup('while-lsp', {})

vim.api.nvim_create_autocmd('LspAttach', {
  group = group,
  callback = function(event)
    require('while-lsp').attach(event.data.client_id, event.buf)
  end,
})

vim.api.nvim_create_autocmd('FileType', {
  group = group,
  pattern = 'while',
  once = true,
  callback = function()
    require('while-lsp').warn_if_missing()
    require('while-lsp.debug').register()
  end,
})

-- A plugin manager can load nvim-dap at any later time.
vim.api.nvim_create_autocmd('SourcePost', {
  group = group,
  pattern = '*/plugin/dap.lua',
  callback = function()
    require('while-lsp.debug').register()
  end,
})

---@param event_name string
---@param action 'name_if_unnamed'|'before_rename'|'after_rename'
local function follow_names(event_name, action)
  vim.api.nvim_create_autocmd(event_name, {
    group = group,
    nested = true,
    callback = function(event)
      require('while-lsp.names')[action](event.buf)
    end,
  })
end
follow_names('FileType', 'name_if_unnamed')
follow_names('BufFilePre', 'before_rename')
follow_names('BufFilePost', 'after_rename')

vim.api.nvim_create_user_command('While', function(command)
  require('while-lsp.command').execute(command.fargs, command.bang)
end, {
  nargs = '*',
  bang = true,
  desc = 'Show or run an analysis of a WHILE program',
  complete = function(lead, line)
    return require('while-lsp.command').complete(lead, line)
  end,
})

vim.lsp.enable('while_lsp')
