# Curves and points with their intervals, in one panel or several.
# The data's columns are x, y, y low, y high, x low, x high and, where a series is ringed, whether
# the point is unsettled.

# A logarithmic axis has no zero, so it sets a place aside for it.
at_x(v) = v == 0 ? x_zero : v
nudged(v, s) = x_is_log ? at_x(v) * x_span ** nudge[s] : v + x_span * nudge[s]
at_y(v) = v == 0 ? y_zero : v
at_y2(v) = v == 0 ? y2_zero : v

# How each role and each kind of interval is drawn.
curve = 'using (nudged($1, n)):(at_y($2)) with linespoints'
marks = 'using (nudged($1, n)):(at_y($2)) with points'
second = 'using (at_x($1)):(at_y2($2)) axes x1y2 with lines'
ideal = 'using 1:2 with lines'
range = 'using (at_x($1)):(at_y($3)):(at_y($4)) with filledcurves fillcolor rgb backdrop ' \
    . 'fillstyle transparent solid 0.8 noborder'
band = 'using (at_x($1)):(at_y($3)):(at_y($4)) with filledcurves ' \
    . 'fillstyle transparent solid 0.2 noborder'
caps = sprintf('with vectors heads size screen %g, 90 fixed', \
    (box_width < 30 ? 0.25 : 0.4) / page_width)
bars = 'using (nudged($1, n)):(at_y($3)):(0):(at_y($4) - at_y($3)) ' . caps
sideways = 'using (at_x($5)):2:(at_x($6) - at_x($5)):(0) ' . caps
block(s, how) = sprintf('n = %d, data index %d %s', s, s - 1, how)
styled(s, how, more) = block(s, how) . sprintf(' linestyle %d %s, ', s, more)
lettered(s, columns, letter) = block(s, 'using ' . columns . ' with points pointtype "' \
    . letter . '", ')
thin = 'linewidth 1 dashtype 1'
unsettled = '(nudged($1, n)):($7 > 0 ? at_y($2) : NaN)'

set clip two
if (!plain) {
    set grid back linetype 1 linecolor rgb '#e9e9e9' linewidth 0.7
    if (row_name_count == 0) { set grid noxtics }
    do for [i = 1:row_name_count] {
        set arrow from graph 0, first i - 1 to graph 1, first i - 1 nohead back \
            linecolor rgb '#e9e9e9' linewidth 0.7
    }
}
if (second_title ne '') { set border 11 linecolor rgb faint linewidth 0.8 }

set multiplot
do for [p = 1:panel_count] {
    eval enter_panel
    eval y_axis[p]
    y = top_of(p) - key_lines - lines_of(panel_title[p]) + (plain ? 0 : 0.35)
    if (key_lines > 0) {
        set label panel_title[p] at screen X(left_of(p)), Y(y - 0.1 * !plain) font face . ' Bold,12' \
            textcolor rgb ink
    } else {
        set label panel_title[p] at screen X(left_of(p) + box_width / 2), Y(y) center \
            textcolor rgb ink
    }

    if (shade_from[p] > 0) {
        if (plain) {
            set arrow from first shade_from[p], graph 0 to first shade_from[p], graph 1 nohead
        } else {
            set object rectangle from first shade_from[p], graph 0 to graph 1, 1 behind \
                fillcolor rgb shade fillstyle solid noborder
        }
    }
    do for [r = 1:rule_count] {
        if (rule_panel[r] == p && !plain) {
            set arrow from first rule_at[r], graph 0 to first rule_at[r], graph 1 nohead back \
                linecolor rgb '#999999' linewidth 1 dashtype (2, 5)
            if (rule_high[r]) {
                set label rule_name[r] at first rule_at[r], graph 1 right rotate by 90 \
                    offset 0.95 * rule_side[r], -0.2 font ',10' textcolor rgb faint
            } else {
                set label rule_name[r] at first rule_at[r], graph 0 left rotate by 90 \
                    offset 0.95 * rule_side[r], 0.3 font ',10' textcolor rgb faint
            }
        }
    }

    do for [i = 1:tag_count * !plain] {
        if (tag_panel[i] == p) {
            x = left_of(p) + tag_x[i]; y = top_of(p) + tag_y[i]
            eval 'set label tag_text[i] at screen X(x), Y(y) font ",10" textcolor rgb faint front ' \
                . (tag_left[i] ? 'right offset -0.2, 0' : 'left')
            if (mark_y[i] != tag_y[i]) {
                set arrow from screen X(x), Y(y) \
                    to screen X(left_of(p) + mark_x[i]), Y(top_of(p) + mark_y[i]) nohead back \
                    linecolor rgb '#999999' linewidth 0.7
            }
        }
    }

    behind = ''; intervals = ''; front = ''
    do for [s = first_series[p]:last_series[p]] {
        r = role[s]; i = interval[s]
        if (plain) {
            if (r eq 'ideal') { behind = behind . lettered(s, '1:2', '.') }
            if (r eq 'second') {
                behind = behind . lettered(s, '(at_x($1)):(at_y2($2)) axes x1y2', '*')
            }
            do for [c = 3:4] {
                if (i eq 'bars') {
                    intervals = intervals \
                        . lettered(s, sprintf('(nudged($1, n)):(at_y($%d))', c), '-')
                }
                if (i eq 'across') {
                    intervals = intervals \
                        . lettered(s, sprintf('(at_x($%d)):2', c + 2), '[]'[c - 2:c - 2])
                }
            }
            if (r eq 'curve' || r eq 'marks') { front = front . styled(s, marks, '') }
            if (ringed[s] && r ne 'second') { front = front . lettered(s, unsettled, '~') }
        } else {
            if (r eq 'range') { behind = block(s, range) . ', ' . behind }
            if (r eq 'ideal') { behind = behind . styled(s, ideal, 'linewidth 1 dashtype (10, 7)') }
            if (i eq 'band') { intervals = intervals . styled(s, band, '') }
            if (i eq 'bars') { intervals = intervals . styled(s, bars, thin) }
            if (i eq 'across') { intervals = intervals . styled(s, sideways, thin) }
            if (r eq 'second') {
                front = front . styled(s, second, 'linewidth 1.6 dashtype (2, 4)')
            }
            if (r eq 'curve') { front = front . styled(s, curve, '') }
            if (r eq 'marks') { front = front . styled(s, marks, '') }
            if (ringed[s] && r ne 'second') {
                front = front . block(s, 'using ' . unsettled . ' with points ' . ring . ', ')
            }
        }
    }
    command = behind . intervals . front
    eval 'plot ' . command[1:strlen(command) - 2]
    unset label; unset arrow; unset object
}
unset multiplot
unset output
