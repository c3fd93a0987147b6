// The page of routes. Swagger UI would otherwise send the document's address to a validator elsewhere.

SwaggerUIBundle({ url: "openapi.json", dom_id: "#routes", deepLinking: true, validatorUrl: null });
