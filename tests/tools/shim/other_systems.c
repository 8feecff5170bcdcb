/*
 * This library is preloaded into the program to make Linux imitate other
 * systems. NetBSD and OpenBSD give every pipe the inode number 0, and Cygwin's
 * tcgetattr never returns IGNBRK or CREAD.
 */
#include <dlfcn.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <termios.h>

int fstat64(int fd, struct stat64 *buf)
{
    const int status = fstatat64(fd, "", buf, AT_EMPTY_PATH);

    if (status == 0 && S_ISFIFO(buf->st_mode))
        buf->st_ino = 0;
    return status;
}

int tcgetattr(int fd, struct termios *termios_p)
{
    const void *symbol = dlsym(RTLD_NEXT, "tcgetattr");
    int (*real)(int, struct termios *) = NULL;

    memcpy(&real, &symbol, sizeof real);
    const int status = real(fd, termios_p);

    termios_p->c_iflag &= ~(tcflag_t)IGNBRK;
    termios_p->c_cflag &= ~(tcflag_t)CREAD;
    return status;
}
