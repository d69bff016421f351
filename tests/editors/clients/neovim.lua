-- Edits a.lfe in a Neovim that has the manual's set-up, and prints what the server made of it.

-- Debian's Neovim is older than `vim.lsp.start`.
vim.lsp.start = vim.lsp.start or function(config)
  vim.lsp.buf_attach_client(0, vim.lsp.start_client(config))
end
dofile("setup.lua")

local PATIENCE = 300000

local function await(count)
  assert(vim.wait(PATIENCE, function() return #vim.diagnostic.get(0) == count end))
end

local function ask(method, line, character)
  local at = { line = line, character = character }
  local params = {
    textDocument = { uri = vim.uri_from_bufnr(0) },
    position = at,
    range = { start = at, ["end"] = at },
    context = { diagnostics = {} },
  }
  local _, answer = next(vim.lsp.buf_request_sync(0, "textDocument/" .. method, params, PATIENCE))
  return answer.result
end

local is_done, why = pcall(function()
  vim.cmd("edit a.lfe")
  await(1)
  io.write(vim.diagnostic.get(0)[1].code, "\n", ask("hover", 1, 14).contents.value, "\n")
  vim.lsp.util.apply_workspace_edit(ask("codeAction", 1, 14)[1].edit, "utf-16")
  await(0)
  io.write(vim.fn.getline(2), "\n")
end)
io.stderr:write(why or "")
vim.cmd(is_done and "quitall!" or "cquit")
