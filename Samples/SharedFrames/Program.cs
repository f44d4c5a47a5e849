using SharedFrames;

try
{
    switch (args)
    {
        case []:
            Producer.Run(frames: 100);
            return 0;
        case [var count] when int.TryParse(count, out var frames) && frames >= 0:
            Producer.Run(frames);
            return 0;
        case ["--read", var segment]:
            Reader.Run(segment);
            return 0;
        default:
            Console.Error.WriteLine("Usage: SharedFrames [NUMBER-OF-FRAMES]");
            return 2;
    }
}
catch (Exception error) when (error is IOException or InvalidDataException)
{
    Console.Error.WriteLine($"error: {error.Message}");
    return 1;
}
