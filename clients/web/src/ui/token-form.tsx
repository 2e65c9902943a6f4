import { useState } from "react";
import { hasToken, setToken } from "../server/connection";
import { Card, Failure } from "./card";

export function TokenForm() {
  const [token, setText] = useState("");
  const [error, setError] = useState(hasToken() ? "The server refused that token." : "");
  return (
    <Card title="This server wants a token" className="narrow">
      <form
        onSubmit={(event) => {
          event.preventDefault();
          if (/^[ -~]+$/.test(token.trim())) setToken(token.trim());
          else setError("A token has only printable ASCII characters.");
        }}
      >
        <p className="help">
          It is the text of the server’s <code>--token-file</code>. This tab keeps it until it
          closes.
        </p>
        <div className="row">
          <input
            type="password"
            aria-label="Token"
            autoFocus
            required
            value={token}
            onChange={(event) => setText(event.target.value)}
          />
          <button className="primary">Unlock</button>
        </div>
        <Failure>{error}</Failure>
      </form>
    </Card>
  );
}
