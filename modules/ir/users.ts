import { type Domain, escapeLike } from "littoral";

/** The users whose name, login or address holds a text. */
export function usersLike(text: string): Domain<"res.user"> {
  const pattern = `%${escapeLike(text)}%`;
  return [
    "OR",
    ["rec_name", "ilike", pattern],
    ["login", "ilike", pattern],
    ["email", "ilike", pattern],
  ];
}
