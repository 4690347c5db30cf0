# What every picture has: the terminal, headings, legend and notes. The settings come before this.

# The data and the picture lie beside this script, wherever it is run from.
folder = '.'
if (exists('ARG0')) {
    do for [i = 2:strlen(ARG0)] { if (ARG0[i:i] eq '/') { folder = ARG0[1:i - 1] } }
}
if (folder[1:1] ne '/') { folder = './' . folder }
data = folder . '/' . name . '.dat'

pixels_across = int(page_width * 6.5)
pixels_down = int(page_height * 16)
face = 'Helvetica'
plain = format eq 'txt'
if (format eq 'svg') {
    set terminal svg size pixels_across, pixels_down font face . ',12' noenhanced \
        background '#ffffff' butt
}
if (format eq 'png') {
    set terminal pngcairo size 2 * pixels_across, 2 * pixels_down font face . ',12' noenhanced \
        fontscale 1.5 linewidth 2 pointscale 2.3 dashlength 2
}
if (format eq 'pdf') {
    set terminal pdfcairo size pixels_across / 96.0, pixels_down / 96.0 font face . ',12' \
        noenhanced fontscale 0.56 linewidth 1.1 pointscale 0.95 dashlength 1.3
}
if (plain) { set terminal dumb size int(page_width), int(page_height) noenhanced nofeed }
set output folder . '/' . name . '.' . format

# From characters and lines to the page. A terminal counts cells from 0, and rounds down.
X(x) = plain ? (x + 0.01) / (page_width - 1) : x / page_width
Y(y) = plain ? (page_height - y + 0.01) / (page_height - 1) : 1 - y / page_height

ink = '#222222'
faint = '#555555'
backdrop = '#dfe3e8'
shade = '#fbf1e1'
ring = 'pointtype 6 pointsize 1.7 linewidth 1 linecolor rgb "#b3261e"'
set key noautotitle   # or an SVG viewer shows each plot command as a tooltip
unset key

do for [i = 1:heading_count] {
    set label heading[i] at screen X(1), Y(i) font face . ' Bold,14' textcolor rgb ink
}
do for [i = 1:subheading_count] {
    set label subheading[i] at screen X(1), Y(heading_count + i + 0.1 * !plain) textcolor rgb faint
}
do for [i = 1:note_count] {
    # A list parts its entries with empty lines, and each opens in bold.
    opens = is_list && (i == 1 ? 1 : note[i - 1] eq '')
    set label note[i] at screen X(1), Y(notes_top + i - 1) font face \
        . (opens ? ' Bold,11' : ',11') \
        textcolor rgb (is_list ? ink : faint)
}

do for [i = 1:key_count] {
    x = key_x[i]; y = key_y[i]; k = key_styles + i; r = key_role[i]
    sample = 'set arrow from screen X(x), Y(y) to screen X(x + 4), Y(y) nohead linestyle k'
    if (!plain || r ne 'range') { set label key_name[i] at screen X(x + 5), Y(y) textcolor rgb ink }
    if (plain) {
        set label (r eq 'ideal' ? '....' : r eq 'shade' ? '  |>' : r eq 'range' ? '' : \
                   r eq 'ring' ? '   ~' : r eq 'second' ? '   *' : '   ' . key_letter[i]) at screen X(x), Y(y)
    } else {
        if (r eq 'curve') { eval sample }
        if (r eq 'second') { eval sample . ' linewidth 1.6 dashtype (2, 4)' }
        if (r eq 'ideal') { eval sample . ' linewidth 1 dashtype (10, 7)' }
        if (r eq 'ring') { eval 'set label "" at screen X(x + 2), Y(y) point ' . ring }
        if (r eq 'range' || r eq 'shade') {
            set object rectangle from screen X(x), Y(y - 0.3) to screen X(x + 4), Y(y + 0.3) \
                fillcolor rgb (r eq 'range' ? backdrop : shade) fillstyle solid noborder noclip
        }
        if (r eq 'curve' || r eq 'marks') {
            set label '' at screen X(x + 2), Y(y) point linestyle k front
        }
    }
}
