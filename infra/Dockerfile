FROM mcr.microsoft.com/dotnet/sdk:10.0 AS build
WORKDIR /source
COPY global.json Directory.* .editorconfig README.md ./
COPY src/ src/
RUN dotnet publish src/GridWorkers.Cli -c Release -o /app

FROM mcr.microsoft.com/dotnet/aspnet:10.0
COPY --from=build /app /app
USER $APP_UID
WORKDIR /tmp
ENTRYPOINT ["/app/gridworkers"]
CMD ["serve"]
