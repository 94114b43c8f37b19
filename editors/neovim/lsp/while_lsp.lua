---@type vim.lsp.Config
return {
  cmd = { 'while-lsp', '--stdio' },
  filetypes = { 'while', 'while_analysis' },
  get_language_id = function(_, filetype)
    return (filetype:gsub('_', '-'))
  end,
  capabilities = { experimental = { whileShowsResults = true, whileFades = true } },
  before_init = function(parameters)
    parameters.capabilities.experimental.whileDebugs = require('while-lsp.debug').is_available()
  end,
  handlers = {
    -- Neovim's own handler keeps the old hints if the screen is drawn before the new ones come.
    ['workspace/inlayHint/refresh'] = function(_, _, context)
      local client = vim.lsp.get_client_by_id(context.client_id)
      for buffer in pairs(client and client.attached_buffers or {}) do
        if vim.lsp.inlay_hint.is_enabled({ bufnr = buffer }) then
          vim.lsp.inlay_hint.enable(false, { bufnr = buffer })
          vim.lsp.inlay_hint.enable(true, { bufnr = buffer })
        end
      end
      return vim.NIL
    end,
    ['while/changed'] = function()
      vim.api.nvim_exec_autocmds('User', { pattern = 'WhileChanged', modeline = false })
    end,
    ['textDocument/formatting'] = function(failure, edits, context)
      require('while-lsp.format').on_answer(failure, edits, context)
    end,
  },
}
