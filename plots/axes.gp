# What charts and maps share: the titles and names along the axes, and the place of each panel.

grid_right = box_left + (across - 1) * step_across + box_width
grid_bottom = box_top + (down - 1) * step_down + box_height
middle = Y((box_top + grid_bottom) / 2.0)
set label x_title at screen X((box_left + grid_right) / 2.0), Y(grid_bottom + 2 + 0.1 * !plain) \
    center textcolor rgb ink
if (!plain) {
    set label y_title at screen X(1.8), middle center rotate by 90 textcolor rgb ink
    set label second_title at screen X(page_width - 1.8), middle center rotate by 90 \
        textcolor rgb ink
}

lines_of(text) = strstrt(text, "\n") ? 1 + lines_of(text[strstrt(text, "\n") + 1:]) : 1
do for [i = 1:row_name_count] {
    set label row_name[i] at screen X(box_left - 1), first i - 1 right \
        offset 0, (lines_of(row_name[i]) - 1) / 2.0 font ',11' textcolor rgb ink
}
do for [i = 1:column_name_count] {
    x = box_left + box_width * (i - 0.5) / column_name_count
    set label column_name[i] at screen X(x), Y(grid_bottom + (plain ? 1 : 0.8)) center \
        font ',11' textcolor rgb ink
}

set border 3 linecolor rgb faint linewidth 0.8
set tics out nomirror scale 0.5 * !plain font ',11' textcolor rgb ink
if (!plain) { set xtics offset 0, 0.3 font x_font; set ytics offset 0.5, 0 }
eval x_axis
eval second_axis

left_of(p) = box_left + ((p - 1) % across) * step_across
top_of(p) = box_top + ((p - 1) / across) * step_down
enter_panel = 'set lmargin at screen X(left_of(p)); set tmargin at screen Y(top_of(p));' \
    . 'set rmargin at screen X(left_of(p) + box_width);' \
    . 'set bmargin at screen Y(top_of(p) + box_height)'
