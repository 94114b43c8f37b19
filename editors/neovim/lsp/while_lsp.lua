---@type vim.lsp.Config
return {
  cmd = { 'while-lsp', '--stdio' },
  filetypes = { 'while' },
  capabilities = { experimental = { whileShowsResults = true } },
}
