#!/bin/sh
# Usage: pdf.sh BOOK PDF
# Prints the rendered book through Chromium. A browser cannot tell a link on which page its target
# falls, so the book is printed twice, and pdfinfo reads the numbers off the first copy.
set -eu

book=$(cd "$1" && pwd)
pdf=$2
browser=${CHROMIUM:-$(command -v chromium || command -v chromium-browser || command -v google-chrome)} ||
    { echo "error: Chromium is not on the PATH; set CHROMIUM" >&2; exit 1; }
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cp -R "$book" "$work/book"

print() {
    # Chromium will not start as root inside its sandbox.
    "$browser" --headless $([ "$(id -u)" != 0 ] || echo --no-sandbox) --disable-gpu --disable-quic \
        --no-first-run --disable-background-networking --disable-component-update --disable-sync \
        --user-data-dir="$work/profile" --no-pdf-header-footer --disable-pdf-tagging \
        --print-to-pdf="$work/book.pdf" "file://$work/book/print.html" >"$work/log" 2>&1 &&
        [ -s "$work/book.pdf" ] || { cat "$work/log" >&2; exit 1; }
}

print
if command -v pdfinfo >/dev/null; then
    # The PDF writes each byte of an accented letter as %XX, and the page does not.
    pdfinfo -dests "$work/book.pdf" | LC_ALL=C awk -F '"' '
        BEGIN {
            for (byte = 128; byte < 256; byte++) bytes[sprintf("%%%02X", byte)] = sprintf("%c", byte)
            print "<style>"
        }
        NF == 3 && $2 !~ /chunk/ {
            name = $2
            if (name ~ /%/) for (code in bytes) gsub(code, bytes[code], name)
            printf ".contents a[href=\"#%s\"]::after { content: \"%d\" }\n", name, $1
        }
        END { print "</style>" }' >>"$work/book/print.html"
    print
else
    echo "warning: without pdfinfo, from Poppler, the contents have no page numbers" >&2
fi
mv "$work/book.pdf" "$pdf"
echo "wrote $pdf"
