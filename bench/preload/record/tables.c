#include "bench/preload/record/tables.h"

#include "bench/preload/mapping.h"

#define OVERLAP sizeof(struct recorded_module) /* the largest element */

struct recording *recording;
char *_Atomic pieces[sizeof(struct recording) / PIECE_BYTES + 1];
static char *_Atomic areas[RECORDED_THREADS];
static bool is_whole;

bool tables_open(void)
{
    recording = mapping_open_start(PRELOAD_RECORDING, RECORDING_MAGIC, sizeof *recording,
                                   offsetof(struct recording, locks), &is_whole);
    return recording != NULL;
}

/* `parts` lie `stride` apart in the recording, from `first` on. */
static char *map_part(char *_Atomic *parts, size_t index, size_t first, size_t stride, size_t size)
{
    char *part = (char *)recording + first + index * stride, *earlier = NULL;
    if (!is_whole) {
        size_t near = index; /* the way from the nearest is the shortest */
        while (near > 0 && !earlier)
            earlier = atomic_load(&parts[--near]);
        part = earlier ? mapping_further(earlier, (index - near) * stride, size)
                       : mapping_further(recording, first + index * stride, size);
    }
    char *twin = NULL;
    if (!part)
        atomic_store(&recording->could_not_map, true);
    if (!part || atomic_compare_exchange_strong(&parts[index], &twin, part))
        return part;
    if (!is_whole)
        mapping_close(part, size);
    return twin;
}

SLOW_PATH char *piece_map(size_t index)
{
    return map_part(pieces, index, 0, PIECE_BYTES, PIECE_BYTES + OVERLAP);
}

struct thread_area *area_at(uint32_t index)
{
    const size_t size = sizeof(struct thread_area);
    char *area = atomic_load(&areas[index]);
    return (struct thread_area *)(area ? area
                                       : map_part(areas, index, offsetof(struct recording, areas),
                                                  size, size));
}
