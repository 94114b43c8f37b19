---@type vim.lsp.Config
return {
  cmd = { 'while-lsp', '--stdio' },
  filetypes = { 'while' },
  capabilities = { experimental = { whileShowsResults = true } },
  handlers = {
    -- Neovim's own handler keeps the old hints if the screen is drawn before the new ones come.
    ['workspace/inlayHint/refresh'] = function(_, _, context)
      for _, buffer in ipairs(vim.lsp.get_buffers_by_client_id(context.client_id)) do
        if vim.lsp.inlay_hint.is_enabled({ bufnr = buffer }) then
          vim.lsp.inlay_hint.enable(false, { bufnr = buffer })
          vim.lsp.inlay_hint.enable(true, { bufnr = buffer })
        end
      end
      return vim.NIL
    end,
  },
}
