# shellcheck shell=bash
# Bash completion for ncs, ncs-conform and ncs-gen. Commands and options are read from the program's
# --help as you type, so they are always those of the program at hand.

# usage: _ncs_offer COMPGEN-OPTION... ; adds what matches the word being typed.
_ncs_offer() {
    mapfile -t -O "${#COMPREPLY[@]}" COMPREPLY < <(compgen "$@" -- "$current")
}

# usage: _ncs_offer_shipped FOLDER SUFFIX ; the names of the suites or adapters that are installed.
_ncs_offer_shipped() {
    local path names=() executable
    executable=$(realpath -- "$(command -v -- "$program")")
    for path in "${executable%/*/*}/share/ncs-conform/$1"/*"$2"; do
        path=${path%"$2"}
        [[ -e $path$2 ]] && names+=("${path##*/}")
    done
    _ncs_offer -W "${names[*]}"
}

# usage: _ncs_offer_value OPTION PLACEHOLDER
_ncs_offer_value() {
    case $1:$2 in
    *:*'|'*) _ncs_offer -W "${2//|/ }" ;;
    --profile:*) _ncs_offer -W 'v1 compat' ;;
    --mode:*) _ncs_offer -W 'typed grammar json' ;;
    --suite:*) _ncs_offer_shipped spec-tests '' && _ncs_offer -d ;;
    --impl:*) _ncs_offer_shipped adapters .ini && _ncs_offer -f ;;
    *:COMMAND) _ncs_offer -c ;;
    *DIR) _ncs_offer -d ;;
    *FILE | *PATH | *RECORD) _ncs_offer -f ;;
    esac
}

_ncs() {
    local program=${1/#\~\//$HOME/} current=$2 previous=$3 help commands placeholder
    COMPREPLY=()
    # Bash splits --option=value into three words.
    [[ $current == = ]] && current=
    [[ $previous == = ]] && previous=${COMP_WORDS[COMP_CWORD - 2]}

    help=$("$program" --help 2>/dev/null) || return
    commands=$(sed -n '/^Commands:/,/^$/s/^  \([a-z-]*\) .*/\1/p' <<<"$help")
    if [[ $commands ]] && ((COMP_CWORD == 1)); then
        _ncs_offer -W "$commands --help --version"
        # `ncs FILE` is `ncs run FILE`.
        [[ ${program##*/} != ncs || ! $current ]] || _ncs_offer -f
        return
    fi
    [[ ! $commands ]] || help=$("$program" "${COMP_WORDS[1]}" --help 2>/dev/null)

    placeholder=$(awk -v option="$previous" \
        'index($0, "  " option " " $2) == 1 && $1 == option { print $2 }' <<<"$help")
    if [[ $previous == --* && $placeholder ]]; then
        _ncs_offer_value "$previous" "$placeholder"
    elif [[ $current == -* || ! $commands ]]; then
        _ncs_offer -W "$(grep -oE '(^  |^  --help, )--[a-z-]+' <<<"$help"$'\n  --help' |
            grep -oE -- '--[a-z-]+' | sort -u)"
    else
        _ncs_offer -f
    fi
}

complete -o filenames -F _ncs ncs ncs-conform ncs-gen
