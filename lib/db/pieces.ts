// The driver copies a message several times, and takes only text. So a large file goes ahead of its
// statement, piece by piece, into settings that last as long as the transaction.
import { piecesOf, toBase64 } from "../values/bytes.ts";
import { Parameter, Parcel, PIECE_BYTES, type Statement } from "./sql.ts";

export function hasParcel({ parameters }: Statement): boolean {
  return parameters.some((parameter) => parameter instanceof Parcel);
}

/** Sends the statement's pieces, and gives the statement with their numbers for its parcels. */
export async function sendPieces(
  { text, parameters }: Statement,
  send: (piece: Statement) => Promise<unknown>,
): Promise<Statement> {
  let count = 0;
  const numbered = async ({ bytes }: Parcel): Promise<Parameter> => {
    const numbers = [];
    for (const piece of piecesOf(bytes, PIECE_BYTES)) {
      numbers.push(String(++count));
      await send({
        text: "select length(set_config($1, $2, true))",
        parameters: [`littoral.piece_${count}`, toBase64(piece)].map((each) =>
          new Parameter("text", each)
        ),
      });
    }
    return new Parameter("integer", numbers);
  };
  const sent = [];
  for (const each of parameters) sent.push(each instanceof Parcel ? await numbered(each) : each);
  return { text, parameters: sent };
}
