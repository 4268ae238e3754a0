import type { Shell } from "./command.ts";
import { TIERS } from "./flags.ts";
import type { Option } from "./option.ts";

const OPTIONS = TIERS.flat().filter(({ help }) => help);

const namesOf = (
  { short, long }: Option,
) => [...short ? [`-${short}`] : [], ...long ? [`--${long}`] : []];
const pathKindOf = ({ meta = "" }: Option) =>
  meta === "DIR" ? "directory" : ["FILE", "IMAGE"].includes(meta) && "file";
/** The help up to its first aside, without what any of the shells would have to escape. */
const summaryOf = ({ help }: Option) =>
  help!.split(/[;:(]|, as in/)[0].replace(/['[\]\\]/g, "").trim();

function bash(): string {
  const cases = OPTIONS.filter(({ value }) => value).map((option) => {
    const kind = pathKindOf(option);
    const names = option.value === "optional"
      ? [`--${option.long}=`]
      : namesOf(option).flatMap((name) => name[1] === "-" ? [name, `${name}=`] : name);
    const reply = option.choices
      ? `-W '${option.choices.join(" ")}'`
      : kind
      ? `-A ${kind}`
      : "-W ''";
    return `    ${names.join("|")}) how=(${reply}) ;;`;
  });
  return `_spoor() {
  local word=\${COMP_WORDS[COMP_CWORD]} before=\${COMP_WORDS[COMP_CWORD-1]} how=(-A file)
  # Bash makes a word of each "=".
  if [[ $word == = ]]; then word= before+==
  elif [[ $before == = ]]; then before=\${COMP_WORDS[COMP_CWORD-2]}=
  fi
  case $before in
${cases.join("\n")}
    *) [[ $word == -* ]] && how=(-W '${OPTIONS.flatMap(namesOf).join(" ")}') ;;
  esac
  [[ \${how[0]} == -A ]] && compopt -o filenames 2>/dev/null
  COMPREPLY=()
  while IFS= read -r; do COMPREPLY+=("$REPLY"); done < <(compgen "\${how[@]}" -- "$word")
}
complete -F _spoor spoor
`;
}

function zsh(): string {
  const specs = OPTIONS.flatMap((option) =>
    namesOf(option).map((name) => {
      const { value, meta, choices } = option;
      const isLong = name[1] === "-";
      const kind = pathKindOf(option);
      const action = choices
        ? `(${choices.join(" ")})`
        : kind === "file"
        ? "_files"
        : kind
        ? "_files -/"
        : " ";
      const [joint, argument] = value === "required"
        ? [isLong ? "=" : "+", `:${meta}:${action}`]
        : value && isLong
        ? ["=-", `::${meta}:${action}`]
        : ["", ""];
      return `    '*${name}${joint}[${summaryOf(option)}]${argument}' \\`;
    })
  );
  return `#compdef spoor
_spoor() {
  _arguments -s -S \\
${specs.join("\n")}
    '*:file:_files'
}
if [[ $funcstack[1] == _spoor ]]; then _spoor "$@"; else compdef _spoor spoor; fi
`;
}

function fish(): string {
  return OPTIONS.map((option) => {
    const { short, long, value, choices } = option;
    const kind = pathKindOf(option);
    const words = [
      ...["complete -c spoor", short && `-s ${short}`, long && `-l ${long}`],
      value === "required" && (kind === "file" ? "-r" : "-x"),
      choices && `-a '${choices.join(" ")}'`,
      kind === "directory" && "-a '(__fish_complete_directories)'",
      `-d '${summaryOf(option)}'`,
    ];
    return `${words.filter(Boolean).join(" ")}\n`;
  }).join("");
}

export const COMPLETIONS: Record<Shell, () => string> = { bash, zsh, fish };
