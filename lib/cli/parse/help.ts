export const VERSION = "spoor 0.1.0\n";

export const HELP = `Usage: spoor [OPTION]... [FILE]...
   or: spoor [OPTION]... --dir DIR
   or: spoor [OPTION]... --config FILE
Shows the last 10 lines of each FILE, and can follow it without losing a line
when it rotates. Reads standard input if FILE is - or none is given.

Where to start
  -n, --lines=N           the last N lines; +N starts at line N
  -c, --bytes=N           the last N bytes; +N starts at byte N
  -z, --zero-terminated   a line ends in NUL
      --checkpoint=FILE   keep the position in FILE, and resume from there
N takes a multiplier: b (512), K or KiB (1024), kB (1000), and likewise
M, G, T, P, E, Z and Y.

Following
  -F                      follow the name through rotations, and wait for it:
                          short for --follow=name --retry
  -f, --follow[=HOW]      keep printing what is added; HOW is descriptor (the
                          default: stay with the opened file) or name
      --retry             wait for a file that cannot be opened
      --pid=PID           stop once process PID has ended
  -s, --sleep-interval=S  look every S seconds, even without an event (default 1)
      --poll              do not watch for events, only look
      --rotated=GLOB      where rotated copies are kept, if not beside the log
      --no-rotated        never read rotated copies
      --symlinks=WHEN     always: follow even a link that replaces a file or leads
                          out of DIR; safe (the default): refuse those
      --max-unchanged-stats=N
                          accepted and ignored: the name is checked at each look

Output
  -q, --quiet, --silent   never name the files
  -v, --verbose           name the file even if there is only one
      --json              one JSON record a line, events included
      --encoding=LABEL    decode from LABEL, such as utf-16le or auto, to UTF-8
      --grep=REGEX        only the lines that match
      --multiline=REGEX   join each line that does not match to the one before

Directories, which are followed until stopped
      --dir=DIR           follow the files in DIR, new ones too
      --recursive         and those in its subdirectories
      --glob=GLOB         only the files that match; may be repeated
      --exclude=GLOB      not these files or directories; may be repeated
      --config=FILE       take the settings from a .json, .js or .ts file

Disk images
      --image=IMAGE       read FILE inside an ext2, ext3 or ext4 image;
                          IMAGE:/FILE means the same
      --image-offset=N    the file system starts N bytes into the image

      --help              show this text
      --version           show the version

Older forms work too: -5, +5, -20c, -5f, -3lqv, -b N (512-byte blocks), -l N,
+blocks N, +bytes N, +lines N, +follow, +quiet, +silent and +verbose.
`;
