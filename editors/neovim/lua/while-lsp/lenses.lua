--- Shows the code lenses, and keeps them up to date.
local M = {}

--- From 0.12 on, Neovim refreshes the lenses that are enabled by itself.
---@return boolean
local function is_automatic()
  return vim.lsp.codelens.enable ~= nil
end

---@param buffer integer
function M.refresh(buffer)
  if not is_automatic() and vim.api.nvim_buf_is_valid(buffer) then
    vim.lsp.codelens.refresh({ bufnr = buffer })
  end
end

--- Neovim drops a refresh while another is under way, so an answer that is already outdated starts the next.
---@param buffer integer
local function keep_fresh(buffer)
  local asked_at
  local function refresh()
    M.refresh(buffer)
  end
  local group = vim.api.nvim_create_augroup('while-lsp.lenses.' .. buffer, {})
  vim.api.nvim_create_autocmd({ 'TextChanged', 'InsertLeave' }, { group = group, buffer = buffer, callback = refresh })
  vim.api.nvim_create_autocmd('LspRequest', {
    group = group,
    buffer = buffer,
    callback = function(event)
      local request, now = event.data.request, vim.b[buffer].changedtick
      if request.method == 'textDocument/codeLens' and request.type == 'pending' then
        asked_at = now
      elseif request.method == 'textDocument/codeLens' and asked_at ~= now then
        vim.defer_fn(refresh, 10)
      end
    end,
  })
  refresh()
end

---@param buffer integer
function M.enable(buffer)
  if is_automatic() then
    vim.lsp.codelens.enable(true, { bufnr = buffer })
  else
    keep_fresh(buffer)
  end
end

return M
