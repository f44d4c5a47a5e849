using System.Security.Cryptography;
using Microsoft.AspNetCore.Connections;

namespace WebServer;

public static class Server
{
    private const long MaxBodyBytes = 1L << 30;

    // Byte n of a download is n % 251: a prime, so that no buffer size hides a swapped or repeated buffer.
    private static readonly byte[] s_pattern = [.. Enumerable.Range(0, 251 * 256).Select(index => (byte)(index % 251))];

    /// <param name="args">Takes <c>--urls</c>, and <c>--pool kestrel</c> to leave Kestrel its own pool for comparison.</param>
    public static WebApplication Build(string[] args)
    {
        var builder = WebApplication.CreateSlimBuilder(args);
        builder.WebHost.UseUrls(builder.Configuration["urls"] ?? "http://127.0.0.1:5080");
        builder.WebHost.ConfigureKestrel(kestrel => kestrel.Limits.MaxRequestBodySize = MaxBodyBytes);
        builder.Logging.AddFilter("Microsoft.AspNetCore", LogLevel.Warning);

        // The container disposes the manager at shutdown.
        builder.Services.AddSingleton(_ => new ServerBuffers());
        if (builder.Configuration["pool"] != "kestrel")
            builder.Services.AddSingleton<IMemoryPoolFactory<byte>>(services => services.GetRequiredService<ServerBuffers>());

        var app = builder.Build();
        app.MapGet("/", () =>
            "GET /download/{bytes} sends that many. POST /upload answers with the body's SHA-256. GET /memory shows the buffers.\n");
        app.MapGet("/download/{bytes:long}", Download);
        app.MapPost("/upload", UploadAsync);
        app.MapGet("/memory", (ServerBuffers buffers) =>
            new { buffers.OutstandingCount, buffers.OutstandingBytes, buffers.RetainedBytes });
        return app;
    }

    private static IResult Download(long bytes, HttpContext context)
    {
        if (bytes is < 0 or > MaxBodyBytes)
            return Results.Text($"Ask for 0 to {MaxBodyBytes} bytes.\n", statusCode: StatusCodes.Status400BadRequest);

        context.Response.ContentLength = bytes;
        return Results.Stream(async body =>
        {
            for (var left = bytes; left > 0; left -= s_pattern.Length)
                await body.WriteAsync(s_pattern.AsMemory(0, (int)Math.Min(left, s_pattern.Length)), context.RequestAborted);
        });
    }

    // The bytes are hashed where the socket put them, in the manager's buffers.
    private static async Task<string> UploadAsync(HttpRequest request, CancellationToken aborted)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        while (true)
        {
            var read = await request.BodyReader.ReadAsync(aborted);
            foreach (var segment in read.Buffer)
                hash.AppendData(segment.Span);

            request.BodyReader.AdvanceTo(read.Buffer.End);
            if (read.IsCompleted)
                return Convert.ToHexStringLower(hash.GetHashAndReset());
        }
    }
}
