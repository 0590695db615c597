vim.api.nvim_create_autocmd({ "BufRead", "BufNewFile" }, {
  pattern = { "*.cspm", "*.fdr2" }, -- Neovim knows *.csp and *.fdr
  command = "setfiletype csp",
})

local config = {
  name = "cspcheck",
  cmd = { "cspcheck", "lsp" },
  root_dir = vim.fn.getcwd(),
  init_options = { check = { timeout = 2 } },
}
local client
vim.api.nvim_create_autocmd("FileType", {
  pattern = "csp",
  callback = function()
    if vim.lsp.start then
      vim.lsp.start(config)
    else -- Neovim 0.7
      client = client or vim.lsp.start_client(config)
      vim.lsp.buf_attach_client(0, client)
    end
  end,
})
