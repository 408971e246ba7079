#include "replayer/view/question.h"

#include <errno.h>
#include <poll.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

union enclosure {
    struct cmsghdr header;
    char room[CMSG_SPACE(sizeof(int))];
};

bool channel_send(int socket, const void *bytes, size_t size, int file)
{
    union enclosure enclosure = {.room = {0}};
    enclosure.header = (struct cmsghdr){CMSG_LEN(sizeof file), SOL_SOCKET, SCM_RIGHTS};
    memcpy(CMSG_DATA(&enclosure.header), &file, sizeof file);
    for (size_t done = 0; done < size;) {
        struct iovec rest = {(char *)bytes + done, size - done};
        struct msghdr header = {.msg_iov = &rest, .msg_iovlen = 1};
        if (file >= 0 && !done) {
            header.msg_control = &enclosure;
            header.msg_controllen = sizeof enclosure;
        }
        ssize_t more = TEMP_FAILURE_RETRY(sendmsg(socket, &header, MSG_NOSIGNAL));
        if (more <= 0)
            return false;
        done += (size_t)more;
    }
    return true;
}

bool channel_receive(int socket, void *bytes, size_t size, int *file)
{
    if (file)
        *file = -1;
    for (size_t done = 0; done < size;) {
        union enclosure enclosure;
        struct iovec rest = {(char *)bytes + done, size - done};
        struct msghdr header = {.msg_iov = &rest, .msg_iovlen = 1};
        if (file) {
            header.msg_control = &enclosure;
            header.msg_controllen = sizeof enclosure;
        }
        ssize_t more = TEMP_FAILURE_RETRY(recvmsg(socket, &header, MSG_CMSG_CLOEXEC));
        if (more <= 0)
            return false;
        if (file && header.msg_controllen >= CMSG_LEN(sizeof *file))
            memcpy(file, CMSG_DATA(&enclosure.header), sizeof *file);
        done += (size_t)more;
    }
    return true;
}

bool channel_send_message(int socket, enum message_kind kind, const struct text *body)
{
    return channel_send(socket, &(struct message){kind, body->length}, sizeof(struct message),
                        -1) &&
           channel_send(socket, body->chars, body->length, -1);
}

bool channel_is_closed(int socket, int milliseconds)
{
    return TEMP_FAILURE_RETRY(poll(&(struct pollfd){socket, POLLRDHUP}, 1, milliseconds)) > 0;
}
