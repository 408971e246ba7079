#include "wrapper/demand.h"

#include "formats/trace/output.h"
#include "formats/trace/request.h"
#include "wrapper/files.h"

#include <errno.h>
#include <fcntl.h>
#include <stdatomic.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

static struct trace_request *request;

bool demand_listen(void)
{
    int file =
        trace_raise_descriptor(memfd_create(TRACE_REQUEST_FILE, MFD_CLOEXEC | MFD_ALLOW_SEALING));
    // The seal keeps anyone from taking the memory from under the program.
    void *memory = file >= 0 && ftruncate(file, sizeof *request) == 0 &&
                           fcntl(file, F_ADD_SEALS, F_SEAL_SHRINK) == 0
                       ? mmap(NULL, sizeof *request, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0)
                       : MAP_FAILED;
    if (memory == MAP_FAILED) {
        struct text message = {0};
        text_print(&message, "cannot listen for `glwitness capture`: %s", strerror(errno));
        files_complain(&message, "the program runs unrecorded");
        return false;
    }
    request = memory;
    request->pid = (uint32_t)getpid();
    return true;
}

uint64_t demand_take(uint64_t frame)
{
    uint32_t asked = TRACE_REQUEST_ASKED;
    request->frames_presented = frame;
    if (!atomic_compare_exchange_strong(&request->stage, &asked, TRACE_REQUEST_UNDER_WAY))
        return 0;
    uint64_t wanted = request->wanted;
    return wanted < 1 ? 1 : wanted > UINT32_MAX ? UINT32_MAX : wanted;
}

void demand_finish(const char *path, uint64_t first_frame, uint64_t frames)
{
    if (!request || request->stage != TRACE_REQUEST_UNDER_WAY)
        return;
    snprintf(request->path, sizeof request->path, "%s", path ? path : "");
    request->first_frame = first_frame;
    request->frames = frames;
    request->stage = path ? TRACE_REQUEST_DONE : TRACE_REQUEST_FAILED;
}

void demand_disown(void)
{
    request = NULL;
}
