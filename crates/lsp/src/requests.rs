//! Requests from the client, each passed to its query.

use crate::checks::{CANCEL_COMMAND, CHECK_COMMAND, Subject};
use crate::client::{Answer, Refusal};
use crate::locations::FileKey;
use crate::queries::{self, Cursor};
use crate::server::Server;
use gen_lsp_types::{
    CodeActionParams, CodeLensParams, DocumentSymbolParams, ExecuteCommandParams, Position,
    ReferenceParams, RenameParams, TextDocumentPositionParams, Uri, WorkspaceSymbolParams,
};
use lsp_server::{ErrorCode, Request, RequestId};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

impl Server {
    /// `None` means that the answer will be sent later.
    pub fn answer(&mut self, Request { id, method, params }: Request) -> Option<Answer<Value>> {
        match method.as_str() {
            "textDocument/hover" => self.hover(id, params).transpose(),
            "workspace/executeCommand" => self.execute(id, params).transpose(),
            _ => Some(self.query(&method, params)),
        }
    }

    fn query(&mut self, method: &str, params: Value) -> Answer<Value> {
        Ok(match method {
            "textDocument/definition" => self.at(params, queries::definition)?,
            "textDocument/documentHighlight" => self.at(params, queries::highlights)?,
            "textDocument/completion" => self.at(params, queries::completions)?,
            "textDocument/signatureHelp" => self.at(params, queries::signature_help)?,
            "textDocument/references" => {
                let context = parse::<ReferenceParams>(params.clone())?.context;
                self.at(params, |cursor| queries::references(cursor, context.include_declaration))?
            }
            "textDocument/prepareRename" => {
                json!(self.cursor(params)?.as_ref().map(queries::prepare_rename).transpose()?)
            }
            "textDocument/rename" => {
                let name = parse::<RenameParams>(params.clone())?.new_name;
                json!(self.cursor(params)?.map(|at| queries::rename(&at, &name)).transpose()?)
            }
            "textDocument/documentSymbol" => {
                let uri = parse::<DocumentSymbolParams>(params)?.text_document.uri;
                let nested = "/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport";
                match self.start_of(&uri) {
                    Some(file) if self.client.supports(nested) => {
                        json!(queries::symbol_tree(&file))
                    }
                    file => json!(file.as_ref().map(queries::symbol_list)),
                }
            }
            "workspace/symbol" => {
                let query = parse::<WorkspaceSymbolParams>(params)?.query;
                json!(self.outlines.search(&self.workspace, &query))
            }
            "textDocument/codeAction" => {
                let params: CodeActionParams = parse(params)?;
                let file = self.start_of(&params.text_document.uri);
                json!(file.map(|file| queries::code_actions(&file, &params, &self.checks)))
            }
            "textDocument/codeLens" => {
                let file = self.start_of(&parse::<CodeLensParams>(params)?.text_document.uri);
                json!(file.map(|file| queries::code_lenses(&file, &self.checks)))
            }
            _ => return Err(Refusal(ErrorCode::MethodNotFound, format!("no method `{method}`"))),
        })
    }

    fn hover(&mut self, id: RequestId, params: Value) -> Answer<Option<Value>> {
        let Some(cursor) = self.cursor(params)? else { return Ok(Some(Value::Null)) };
        let root = cursor.root.id;
        Ok(match queries::describe(&cursor) {
            Some(description) if description.constant.is_some() => {
                self.checks.evaluate(id, description, root, &self.workspace, &self.client);
                None
            }
            description => Some(json!(description.map(|it| it.hover(None)))),
        })
    }

    /// Both commands take a file's URI, and the number of an assertion within it from 1.
    fn execute(&mut self, id: RequestId, params: Value) -> Answer<Option<Value>> {
        let token = params.get("workDoneToken").filter(|token| !token.is_null()).cloned();
        let ExecuteCommandParams { command, arguments, .. } = parse(params)?;
        if command != CHECK_COMMAND && command != CANCEL_COMMAND {
            return Err(Refusal(ErrorCode::InvalidParams, format!("no command `{command}`")));
        }
        let (uri, number): (Uri, usize) = parse(json!(arguments))?;
        let subject = self.start_of(&uri).and_then(|file| {
            let mut assertions = file.root.loaded.assertions_in(file.file);
            let (position, _) = assertions.nth(number.checked_sub(1)?)?;
            Some((Subject { root: file.root.id, position }, file.script().has_errors()))
        });
        let Some((subject, has_errors)) = subject else {
            let reason = format!("{uri} is not open, or has no assertion number {number}");
            return Err(Refusal(ErrorCode::InvalidParams, reason));
        };
        if command == CANCEL_COMMAND {
            self.checks.cancel(subject, &self.client);
            return Ok(Some(Value::Null));
        }
        if has_errors {
            let reason = "nothing can be checked while the script has errors";
            return Err(Refusal(ErrorCode::RequestFailed, reason.into()));
        }
        // A client's own token lasts only until the answer. Otherwise answer at once, since some
        // editors do nothing else while they wait.
        let awaited = token.map(|token| (id, token));
        let answer = awaited.is_none().then_some(Value::Null);
        self.checks.request(subject, awaited, &self.workspace, &mut self.client);
        Ok(answer)
    }

    fn at<T: Serialize>(&self, params: Value, query: impl Fn(&Cursor) -> T) -> Answer<Value> {
        Ok(json!(self.cursor(params)?.as_ref().map(query)))
    }

    fn cursor(&self, params: Value) -> Answer<Option<Cursor<'_>>> {
        let TextDocumentPositionParams { text_document, position } = parse(params)?;
        Ok(Cursor::new(&self.workspace, &FileKey::of_uri(&text_document.uri), position))
    }

    fn start_of(&self, uri: &Uri) -> Option<Cursor<'_>> {
        Cursor::new(&self.workspace, &FileKey::of_uri(uri), Position::default())
    }
}

fn parse<T: DeserializeOwned>(params: Value) -> Answer<T> {
    serde_json::from_value(params).map_err(|it| Refusal(ErrorCode::InvalidParams, it.to_string()))
}
