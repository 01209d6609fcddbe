# Turns help texts into a man page. A line "@command NAME" starts the help of a command.
# Variables: name, summary, version.

function roff(text,    result, i, character) {
    for (i = 1; i <= length(text); i++) {
        character = substr(text, i, 1)
        result = result (character in ESCAPES ? ESCAPES[character] : character)
    }
    return (text ~ /^\./ ? "\\&" : "") result
}

# Starts a block of that kind, unless one is open.
function enter(kind) {
    if (block == kind)
        return
    if (block == "example")
        print ".EE\n.RE"
    if (kind == "text")
        print ".PP"
    if (kind == "example")
        print ".RS\n.EX"
    block = kind
}

function section(title) {
    enter("")
    if (title != open_section)
        print ".SH " title
    open_section = title
}

# A command's help is one subsection, so its headings are only bold lines.
function heading(title) {
    enter("")
    topic = title
    if (command)
        print ".PP\n.B " roff(title) ":"
    else
        section(toupper(title))
}

function item(term, meaning) {
    enter("list")
    sub(/^ +/, "", meaning)
    print ".TP\n\\fB" roff(term) "\\fR\n" roff(meaning)
}

BEGIN {
    ESCAPES["\\"] = "\\e"
    ESCAPES["-"] = "\\-"
    ESCAPES["'"] = "\\(aq"
    ESCAPES["`"] = "\\(ga"
    ESCAPES["\""] = "\\(dq"
    print ".TH " roff(toupper(name)) " 1 \"\" \"" version "\" \"User Commands\"\n.nr HY 0\n.nh\n.ad l"
    print ".SH NAME\n" roff(name " - " summary)
}

/^@command / {
    command = $2
    topic = ""
    section("USING THE COMMANDS")
    print ".SS " roff(name " " command)
    next
}

/^[Uu]sage: / {
    enter("")
    if (!command)
        section("SYNOPSIS")
    print ".PP\n\\fB" roff(substr($0, length("usage: ") + 1)) "\\fR"
    has_synopsis = 1
    next
}

# NAME says what a line before the synopsis does.
!has_synopsis || !NF { enter(""); next }

/^Example: / {
    heading("Example")
    $0 = "  " substr($0, length("Example: ") + 1)
}

/^(Commands|Options|Examples?):$/ { heading(substr($0, 1, length($0) - 1)); next }

/^ / && topic ~ /^Example/ { enter("example"); print roff(substr($0, 3)); next }

/^  --/ {
    if (!command && open_section == "DESCRIPTION")
        section("OPTIONS")
    # An option's value follows it after one space, and its meaning after more.
    match($0, /^  [^ ]+( [^ ]+)?/)
    item(substr($0, 3, RLENGTH - 2), substr($0, RLENGTH + 1))
    next
}

/^  [a-z]/ && topic == "Commands" { item($1, substr($0, length($1) + 3)); next }

/^ / && block == "list" { sub(/^ +/, ""); print ".br\n" roff($0); next }

{
    if (open_section == "SYNOPSIS")
        section("DESCRIPTION")
    if (/^Exit status/)
        enter("")
    enter("text")
    print roff($0)
}

END {
    section("SEE ALSO")
    split("ncs ncs-conform ncs-gen", programs)
    for (i = 1; i in programs; i++)
        if (programs[i] != name)
            print ".BR " roff(programs[i]) " (1),"
    print "and the manual in\n.I " roff("share/doc/ncs-conform") "\nunder the installation prefix."
}
