# Bash completion for etamu and etamu-llvm. Commands, flags and their choices come from --help.
_etamu() {
    local current=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]} words= help
    local command=("${COMP_WORDS[0]}")
    if [[ $command != *-llvm ]] && ((COMP_CWORD > 1)); then
        command+=("${COMP_WORDS[1]}")
    fi
    help=$("${command[@]}" --help 2>/dev/null)
    if [[ $command != *-llvm ]] && ((COMP_CWORD == 1)); then
        words="$(sed -n '/^Commands:/,/^$/s/^  \([a-z]*\) .*/\1/p' <<<"$help") --help --version"
    elif [[ $previous == --domain || ${command[1]} == domain && $previous =~ ^(show|check|smt)$ ]]; then
        words="sign parity sign+parity"
        [[ $previous == --domain ]] && words+=" auto"
    elif [[ $previous == --shape ]]; then
        words=$(sed -n '/^Shapes/,/^$/s/^  \([a-z]*\) .*/\1/p' <<<"$help")
    elif [[ $previous =~ ^--[a-z-]+$ && $help =~ "  $previous "([a-z0-9]+(\|[a-z0-9]+)+) ]]; then
        words=${BASH_REMATCH[1]//|/ }
    elif [[ $current == -* ]]; then
        words=$(sed -n 's/^  \(-[a-z-]*\).*/\1/p' <<<"$help")
    elif [[ ${command[1]} == domain ]]; then
        words="show check smt"
    fi
    mapfile -t COMPREPLY < <(compgen -W "$words" -- "$current")
}
complete -o default -F _etamu etamu etamu-llvm
